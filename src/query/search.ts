import { readApart } from '../store/read/apart.js';
import { costOf, domainsOf, lastName, type NamePage } from '../store/read/name-page.js';
import { versionOf } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { scanZones } from '../store/read/scan.js';
import { NAME_FILTERS, textsOf } from './filter/filters.js';
import { scanFilter } from './filter/scan-filter.js';
import { addCounts, mergeLists } from './merge.js';
import { AS_OF, DOMAIN_COLUMNS, SCOPE } from './options.js';
import type { Paged, Question } from './question.js';
import { countUpTo, limited } from './rows.js';
import { zonesInScope } from './scope.js';
import type { Domain, SearchOptions } from './types.js';

export { firstSeenAt, type NamePage, namesOf } from '../store/read/name-page.js';

type Options = SearchOptions & Paged & { text?: string };

/** With no text and no filter, every name matches. */
export const SEARCH: Question<Options, Domain> = {
  options: {
    text: { type: 'text', parameter: 'q', label: 'Text', help: 'a text that names hold, or a glob for a whole name' },
    ...NAME_FILTERS,
    ...AS_OF,
    ...SCOPE,
  },
  argument: 'text',
  answer: (reader, options) => limited(domainsOf(searchPages(reader, options, 'slot')), options.limit),
  columns: () => DOMAIN_COLUMNS,
  plain: () => ['domain'],
  key: () => ['zone', 'domain'],
  scans: true,
  counter: 'count',
  shards: { rows: (shards, options) => mergeLists(shards, 'search', withKeywords(options), (row) => [row.zone]) },
};

export const COUNT: Question<Options> = {
  options: SEARCH.options,
  argument: 'text',
  answer: (reader, options) => countUpTo(searchPages(reader, options, 'none'), (page) => page.count, options.limit),
  route: false,
  shards: { whole: (shards, options) => addCounts(shards, 'count', 'search', withKeywords(options)) },
};

/** Takes no notice of `limit`. */
export function* searchPages(reader: Reader, options: Options, numbers: 'slot' | 'none'): Generator<NamePage> {
  const { narrowing, confirm } = scanFilter(withKeywords(options));
  let { versions } = options;
  const scan = (last?: NamePage): Generator<NamePage> => {
    const zones = zonesInScope(reader, { ...options, versions });
    versions ??= zones.map(versionOf);
    const after = last ? { zone: last.zone.name, domain: lastName(last) } : options.after;
    return scanZones(reader, zones, { ...narrowing, after, numbers });
  };
  // A regular expression may take any time, so it never runs inside a transaction.
  yield* confirm(options.regex ? readApart(reader, scan, costOf) : reader.answer(scan));
}

/** The text is one more keyword, unless it is empty. */
function withKeywords({ text, ...options }: Options): SearchOptions {
  return { ...options, keyword: [...textsOf(text || []), ...textsOf(options.keyword)] };
}
