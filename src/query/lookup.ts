import { inBatches } from '../shared/batches.js';
import type { Reader } from '../store/read/reader.js';
import { askAboutNames } from './merge.js';
import { NameFinder } from './name-finder.js';
import { AS_OF, NAMES, oneOrMany, SCOPE } from './options.js';
import type { Paged, Question } from './question.js';
import { byKey } from './rows.js';
import { zonesInScope } from './scope.js';
import type { Lookup, LookupOptions } from './types.js';

/** Names are looked up many at a time and in key order, so that each page of the table is read once for them all. */
const BATCH = 200_000;

type Options = LookupOptions & Paged & { names: string | Iterable<string>; missing?: boolean };

export const LOOKUP: Question<Options, Lookup> = {
  options: {
    ...NAMES,
    missing: {
      type: 'flag',
      label: 'Only missing names',
      help: 'only the names that are not present',
      doors: ['command', 'http'],
    },
    ...AS_OF,
    ...SCOPE,
  },
  argument: 'names',
  answer: lookup,
  columns: () => ['name', 'domain', 'status', 'zone', 'first_seen', 'dropped', 'nameservers'],
  plain: () => ['domain'],
  shows: ({ status }, { missing }) => !missing || status !== 'present',
  shards: {
    async *rows(shards, { names }) {
      for await (const answers of askAboutNames<Lookup>(shards, 'lookup', oneOrMany(names)))
        yield answers.map((results) => results.sort(byMerit)[0]);
    },
  },
};

export function lookup(reader: Reader, options: Options): Generator<Lookup> {
  return reader.answer(function* () {
    const finder = new NameFinder(reader, zonesInScope(reader, options));
    for (const batch of inBatches(oneOrMany(options.names), BATCH)) yield* finder.lookUp(batch);
  }, options.limit);
}

/**
 * Puts first the shard's result that one database would give. A zone that has had the name beats one that has not. Then
 * a URL's own host beats its parents, a name that is present beats one that was dropped, and where it is present the
 * zone nearest the root wins.
 */
export const byMerit = byKey(({ status, domain, zone }: Lookup) => {
  const depth = zone?.length ?? 0;
  if (status !== 'present' && status !== 'dropped') return [1, -depth];
  return [0, -(domain as string).length, ...(status === 'present' ? [0, depth] : [1, -depth])];
});
