// Reads zones' names a page at a time. No statement stays open between pages.

import { STATE } from '../format/schema.js';
import { stateSql } from '../format/state.js';
import { lastName, type NamePage } from './name-page.js';
import { firstSeenIn } from './names.js';
import { type FindOptions, type NameRange, PageFinder } from './page-finder.js';
import type { ZoneView } from './past.js';
import type { Reader } from './reader.js';
import { rewind } from './rewind.js';
import { treeOf } from './tree.js';

/** Pages start small, so that a short answer comes at once. */
export const FIRST_PAGE = 256;
export const LARGEST_PAGE = 32_768;
/** A longer prefix leaves so few names that SQL has read them by the time that WebAssembly has started. */
const SHORT_PREFIX = 2;

export interface ScanOptions extends FindOptions {
  /** Only names that start with this. */
  prefix?: string;
  /** Only names that come after this one, by zone and then by name. */
  after?: { zone: string; domain: string };
}

/** Reads the file itself where that is safe, and otherwise asks SQLite. */
export function* scanZones(reader: Reader, zones: ZoneView[], options: ScanOptions): Generator<NamePage> {
  const { after, prefix = '', keyword = '' } = options;
  const tree = prefix.length > SHORT_PREFIX ? undefined : treeOf(reader, 'zl_names');
  const finder = tree && new PageFinder(tree, options);
  for (const zone of zones) {
    const range = rangeOf(zone, after, prefix);
    if (!range) continue;
    const pages = finder && zone.pending === null ? finder.find(zone, range) : scanInSql(reader, zone, options, range);
    yield* withDates(reader, zone, zone.later ? rewind(reader, zone, pages, keyword) : pages);
  }
}

/** Undefined if the whole zone comes before `after`. */
export function rangeOf(zone: ZoneView, after: ScanOptions['after'], prefix = ''): NameRange | undefined {
  if (after && zone.name < after.zone) return undefined;
  // No name has a byte below "!" or above "~".
  const from = zone.name === after?.zone && after.domain >= prefix ? `${after.domain} ` : prefix;
  return { from, before: `${prefix}\x7f` };
}

/** Gives `firstSeen` to those of a zone's pages that have slots. */
export function* withDates(reader: Reader, zone: ZoneView, pages: Iterable<NamePage>): Generator<NamePage> {
  let firstSeen: NamePage['firstSeen'];
  for (const page of pages) {
    if (page.slots) page.firstSeen = firstSeen ??= firstSeenIn(reader, zone.id);
    yield page;
  }
}

function* scanInSql(reader: Reader, zone: ZoneView, options: ScanOptions, range: NameRange): Generator<NamePage> {
  const { keyword = '', numbers } = options;
  const [withSlots, withStates] = ['slot', 'state'].map((number) => numbers === number || numbers === 'both');
  // With no load pending, what is stored is what readers see.
  const state = zone.pending === null ? 'n.state' : STATE;
  const conditions = [
    keyword && 'instr(n.domain, @keyword)',
    (zone.pending !== null || zone.later) && 'n.slot <= @slots',
    `(${stateSql.isPresent(state)}${zone.later ? ` OR ${stateSql.droppedBy(state)} > @load_id` : ''})`,
  ];
  const sql = `SELECT group_concat(domain, '\n') || '\n', count(*),
      ${withSlots ? 'json_group_array(slot)' : 'NULL'}, ${withStates ? 'json_group_array(state)' : 'NULL'}
    FROM (SELECT n.domain${withSlots ? ', n.slot' : ''}${withStates ? `, ${state} AS state` : ''}
          FROM zl_zones z CROSS JOIN zl_names n ON n.zone_id = z.id
          WHERE z.id = @id AND n.domain >= @from AND n.domain < @before AND ${conditions.filter(Boolean).join(' AND ')}
          ORDER BY n.domain LIMIT @limit)`;
  for (let { from } = range, limit = FIRST_PAGE; ; limit = Math.min(limit * 4, LARGEST_PAGE)) {
    const values = { ...zone, ...range, from, keyword, limit };
    const [[text, count, ...lists]] = reader.tuples<[string, number, ...(string | null)[]]>(sql, values);
    if (count === 0) return;
    const [slots, states] = lists.map((json) => (json === null ? undefined : JSON.parse(json)));
    yield { zone, text, count, slots, states };
    if (count < limit) return;
    from = `${lastName({ text })} `;
  }
}
