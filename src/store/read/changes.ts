// Reads the log of changes: by load a page at a time, or for one name.
import type { ZoneRow } from '../format/schema.js';
import { stateSql } from '../format/state.js';
import type { Reader } from './reader.js';
import { FIRST_PAGE, LARGEST_PAGE } from './scan.js';

/** What one load logged for one zone. */
export interface LogPart {
  date: string;
  load: number;
  zone: Pick<ZoneRow, 'id' | 'name'>;
}

/** Changes in the order of their names, with each name's state before and after. */
export interface LogPage {
  part: LogPart;
  names: string[];
  priors: number[];
  states: number[];
  /** If they were asked for. */
  slots: number[];
}

export interface LogFilter {
  /** Default: any change. `logged` also gives the rows that are no change, so that no page passes over many rows. */
  kind?: keyof typeof OF_KIND;
  prefix?: string;
  keyword?: string;
  /** Also read each name's slot, which costs a seek. */
  withSlots?: boolean;
}

const OF_KIND = {
  added: stateSql.isAdded('c'),
  dropped: stateSql.isDropped('c'),
  moved: stateSql.isMoved('c'),
  any: stateSql.isChange('c'),
  logged: 'TRUE',
};

const SLOTS = 'json_group_array((SELECT slot FROM zl_names n WHERE n.zone_id = @zone AND n.domain = page.domain))';

/** The parts of each day from `first` to `last`, by load and then in the order in which their zones were first loaded. */
export function* partsByDay(
  reader: Reader,
  zones: ZoneRow[],
  first: string,
  last: string,
  backwards = false,
): Generator<LogPart[]> {
  const byId = new Map(zones.map((zone) => [zone.id, zone]));
  const [least, most] = [Math.min, Math.max].map((pick) => zones.reduce((id, zone) => pick(id, zone.id), zones[0]?.id));
  const [nearest, beyond] = backwards ? ['max', '<'] : ['min', '>'];
  const nextDay = `SELECT ${nearest}(date) FROM zl_loads WHERE date ${beyond} ? AND ? ${beyond}= date`;
  const loadsOfDay = "SELECT id FROM zl_loads WHERE date = ? AND status = 'done' ORDER BY id";
  for (let date: string | null = first; date !== null && zones.length > 0; date = reader.value(nextDay, date, last)) {
    const parts: LogPart[] = [];
    for (const load of reader.column<number>(loadsOfDay, date)) {
      for (const { id } of loggedZones(reader, load, least, most)) {
        const zone = byId.get(id);
        if (zone && load <= zone.load_id) parts.push({ date, load, zone });
      }
    }
    yield parts;
  }
}

/** The zones in which a load logged anything, in the order of their ids, from `least` to `most`. */
export function* loggedZones(
  reader: Reader,
  load: number,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): Generator<LogPart['zone']> {
  const sql = `SELECT z.id, z.name FROM zl_changes c CROSS JOIN zl_zones z ON z.id = c.zone_id
    WHERE c.load_id = ? AND c.zone_id BETWEEN ? AND ? AND z.load_id > 0 ORDER BY c.zone_id LIMIT 1`;
  const from = (id: number): LogPart['zone'] | undefined => reader.get(sql, load, id, most);
  for (let zone = from(least); zone; zone = from(zone.id + 1)) yield zone;
}

/** The first `limit` changes of a part that come after a name. One text for each column costs far less than a row each. */
export function logPage(reader: Reader, part: LogPart, filter: LogFilter, after: string, limit: number): LogPage {
  const { kind = 'any', prefix = '', keyword = '' } = filter;
  const sql = `SELECT group_concat(domain, '\n'), json_group_array(prior), json_group_array(state), ${filter.withSlots ? SLOTS : "'[]'"}
    FROM (SELECT domain, prior, state FROM zl_changes c
          WHERE load_id = @load AND zone_id = @zone AND domain >= @from AND domain < @before AND ${OF_KIND[kind]}
            ${keyword && 'AND instr(domain, @keyword)'} ORDER BY domain LIMIT @limit) page`;
  const range = { from: after < prefix ? prefix : `${after} `, before: `${prefix}\x7f` };
  const values = { load: part.load, zone: part.zone.id, ...range, keyword, limit };
  const [[names, ...numbers]] = reader.tuples<[string | null, ...string[]]>(sql, values);
  const [priors, states, slots] = numbers.map((json) => JSON.parse(json));
  return { part, names: names?.split('\n') ?? [], priors, states, slots };
}

/** All the changes of a part that come after a name. No statement stays open between pages. */
export function* logPages(reader: Reader, part: LogPart, filter: LogFilter, after = ''): Generator<LogPage> {
  for (let last = after, limit = FIRST_PAGE; ; limit = Math.min(limit * 4, LARGEST_PAGE)) {
    const page = logPage(reader, part, filter, last, limit);
    if (page.names.length > 0) yield page;
    if (page.names.length < limit) return;
    last = page.names[limit - 1];
  }
}

type LoggedStep = Record<'load' | 'prior' | 'state', number>;

/** What these loads of a zone logged for a name, in their order. It seeks once for each. */
export function stepsOfName(reader: Reader, zone: ZoneRow, loads: number[], domain: string): LoggedStep[] {
  const sql = `SELECT c.load_id AS load, c.prior, c.state FROM json_each(?) l CROSS JOIN zl_changes c
    WHERE c.load_id = l.value AND c.zone_id = ? AND c.domain = ? ORDER BY c.load_id`;
  return reader.all(sql, JSON.stringify(loads), zone.id, domain);
}

/** The date of the latest change in this zone, or in any. */
export function lastChangeDate(reader: Reader, zone: ZoneRow | undefined): string | undefined {
  const sql = `SELECT date FROM zl_loads l WHERE status = 'done' AND EXISTS (
    SELECT 1 FROM zl_changes c WHERE load_id = l.id ${zone ? 'AND zone_id = @id' : ''} AND ${OF_KIND.any})
    ORDER BY date DESC LIMIT 1`;
  return reader.value(sql, { id: zone?.id ?? 0 });
}
