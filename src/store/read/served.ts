// Finds the domains that have certain sets of nameservers: through the index if they are few, and otherwise by a scan.
import type { Statement } from '../file/connect.js';
import { IS_PUBLISHED, PART_BITS, STATE, servedBy } from '../format/schema.js';
import { filterPage, firstSeenAt, type NamePage, namesOf } from './name-page.js';
import { PageFinder } from './page-finder.js';
import type { ZoneView } from './past.js';
import type { Reader } from './reader.js';
import { FIRST_PAGE, rangeOf, type ScanOptions, scanZones, withDates } from './scan.js';
import { treeOf } from './tree.js';

const COLUMNS = `n.domain, n.slot, ${STATE}`;
const INDEXED = `FROM zl_zones z CROSS JOIN zl_parts p ON p.zone_id = z.id
  CROSS JOIN json_each(@sets) j CROSS JOIN zl_served v ON ${servedBy('j.value').rows}`;
const COUNT_INDEXED = `SELECT count(*) FROM (SELECT 1 ${INDEXED} WHERE z.id = @id LIMIT @most)`;
const BY_INDEX = `SELECT ${COLUMNS} ${INDEXED} CROSS JOIN zl_names n ON ${servedBy('j.value').name}
  WHERE z.id = @id AND ${IS_PUBLISHED} AND ${STATE} = j.value AND +n.domain >= @from`;
const BY_SCAN = `SELECT ${COLUMNS} FROM zl_zones z CROSS JOIN zl_names n ON n.zone_id = z.id
  WHERE z.id = @id AND ${IS_PUBLISHED} AND ${STATE} IN (SELECT value FROM json_each(@sets))
    AND n.domain >= @from ORDER BY n.domain`;

/** How many names a scan reads in the time of one seek in the index, and in the time of fetching one of its hits. */
const SQL_SCAN = { seek: 4, hit: 25 };
const FILE_SCAN = { seek: 100, hit: 600 };
/** With fewer names than this, most of a scan of the file is its start. */
const FEW_NAMES = 50_000;

type Row = [domain: string, slot: number, state: number];

export interface ServedName {
  domain: string;
  zone: string;
  first_seen: string;
  state: number;
}

interface Page extends Pick<ScanOptions, 'after'> {
  /** About how many rows will be read. */
  wanted?: number;
}

/** With `page` they are in order, by zone and name; otherwise in no set order. */
export function* namesWithSets(reader: Reader, zones: ZoneView[], ids: number[], page?: Page): Generator<ServedName> {
  for (const found of pagesWithSets(reader, zones, ids, page)) {
    const [names, states] = [namesOf(found), found.states as ArrayLike<number>];
    for (let i = 0; i < names.length; i++)
      yield { domain: names[i], zone: found.zone.name, first_seen: firstSeenAt(found, i), state: states[i] };
  }
}

/** The same names, many to a page, with their slots and states. */
export function* pagesWithSets(reader: Reader, zones: ZoneView[], ids: number[], page?: Page): Generator<NamePage> {
  if (ids.length === 0) return;
  const tree = treeOf(reader, 'zl_names');
  const isLarge = zones.reduce((sum, { slots }) => sum + slots, 0) >= FEW_NAMES;
  const sets = JSON.stringify(ids);
  let finder: PageFinder | undefined;
  let wanted: Set<number> | undefined;
  for (const zone of zones) {
    const range = rangeOf(zone, page?.after);
    if (!range) continue;
    // The index, and a name's own row, know only the present.
    if (zone.later) {
      wanted ??= new Set(ids);
      yield* withStates(scanZones(reader, [zone], { after: page?.after, numbers: 'both' }), wanted);
      continue;
    }
    const inFile = tree && zone.pending === null;
    const costs = inFile && isLarge ? FILE_SCAN : SQL_SCAN;
    // Each page sorts all the hits of the index anew, while a scan reads only as far as its page reaches.
    const { id, slots } = zone;
    const most = Math.floor(Math.min(slots / costs.hit, Math.sqrt((slots / costs.hit) * (page?.wanted ?? slots)))) + 1;
    const isFew =
      ids.length * ((slots >>> PART_BITS) + 1) * costs.seek <= slots &&
      reader.value<number>(COUNT_INDEXED, { id, sets, most }) < most;
    if (inFile && !isFew) {
      finder ??= new PageFinder(tree, { numbers: 'both' }, ids);
      yield* withDates(reader, zone, finder.find(zone, range));
    } else {
      const statement = reader.db.prepare(isFew ? `${BY_INDEX} ${page ? 'ORDER BY +n.domain' : ''}` : BY_SCAN).raw();
      const rows = reader.iterate<Row>(statement as Statement, { id, sets, from: range.from });
      yield* withDates(reader, zone, pagesOf(zone, rows));
    }
  }
}

function* withStates(pages: Iterable<NamePage>, wanted: Set<number>): Generator<NamePage> {
  for (const page of pages) {
    const kept = filterPage(page, (_, index) => wanted.has((page.states as ArrayLike<number>)[index]));
    if (kept) yield kept;
  }
}

/** The pages grow from one row, so that a short answer reads little more than it needs. */
function* pagesOf(zone: ZoneView, rows: Iterable<Row>): Generator<NamePage> {
  let held: Row[] = [];
  let size = 1;
  const pageOf = (own: Row[]): NamePage => ({
    zone,
    text: own.map(([domain]) => `${domain}\n`).join(''),
    count: own.length,
    slots: own.map((row) => row[1]),
    states: own.map((row) => row[2]),
  });
  for (const row of rows) {
    if (held.push(row) < size) continue;
    yield pageOf(held);
    [held, size] = [[], Math.min(2 * size, FIRST_PAGE)];
  }
  if (held.length > 0) yield pageOf(held);
}
