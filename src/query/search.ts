import { canReadPages, PageFinder } from '../store/btree/find.js';
import type { ZoneRow } from '../store/schema.js';
import { firstLabelLength } from '../zone/name.js';
import { compilePattern } from './pattern.js';
import { checkCount, type Reader } from './reader.js';
import { domainsOf, type NamePage, namesOf, scanZone } from './scan.js';
import type { Domain, SearchOptions } from './types.js';

export function search(reader: Reader, text: string, options: SearchOptions): Generator<Domain> {
  return reader.answer(() => domainsOf(reader, searchPages(reader, text, options, 'slot')), options.limit);
}

export function countMatches(reader: Reader, text: string, options: SearchOptions): number {
  const limit = checkCount('--limit', options.limit ?? Number.POSITIVE_INFINITY);
  let count = 0;
  for (const page of reader.answer(() => searchPages(reader, text, options, 'none'))) {
    count += page.count;
    if (count >= limit) return limit;
  }
  return count;
}

/** Takes no notice of `limit`. An empty text matches every name. */
export function* searchPages(
  reader: Reader,
  text: string,
  options: SearchOptions,
  numbers: 'slot' | 'none',
): Generator<NamePage> {
  const { prefix, keyword, test } = compilePattern(text, options.regex ?? false);
  const least = checkCount('--min-length', options.minLength ?? 0);
  const most = checkCount('--max-length', options.maxLength ?? Number.POSITIVE_INFINITY);
  const bounded = least > 0 || Number.isFinite(most);
  const wanted = (name: string): boolean =>
    (!bounded || (firstLabelLength(name) >= least && firstLabelLength(name) <= most)) && (test?.(name) ?? true);
  const finder = prefix ? undefined : finderFor(reader, keyword);
  for (const zone of reader.zones(options.zone)) {
    const pages =
      finder && zone.pending === null ? foundPages(finder, zone) : scanZone(reader, zone, { prefix, keyword, numbers });
    for (const page of pages) yield test || bounded ? filter(page, wanted) : page;
  }
}

function finderFor(reader: Reader, keyword: string): PageFinder | undefined {
  const fd = reader.file();
  if (fd === undefined || !canReadPages(fd)) return undefined;
  const root = reader.prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'zl_names'").pluck().get() as number;
  return new PageFinder(fd, root, keyword);
}

function* foundPages(finder: PageFinder, zone: ZoneRow): Generator<NamePage> {
  for (const { text, slots } of finder.find(zone.id)) yield { zone, text, count: slots.length, numbers: slots };
}

function filter(page: NamePage, wanted: (name: string) => boolean): NamePage {
  const names = namesOf(page);
  const numbers: number[] = [];
  let text = '';
  for (let i = 0; i < names.length; i++) {
    if (!wanted(names[i])) continue;
    text += `${names[i]}\n`;
    numbers.push(page.numbers[i]);
  }
  return { zone: page.zone, text, count: numbers.length, numbers };
}
