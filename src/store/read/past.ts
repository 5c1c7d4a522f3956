// Sees a zone as it was after one of its loads. A name's state then is the `prior` of its first later row in the log,
// or its present state if it has none.
import { ZoneloadError } from '../../shared/errors.js';
import type { ZoneLoadRow, ZoneRow } from '../format/schema.js';
import { droppedState, hasHosts, NEVER_SEEN, PRESENT } from '../format/state.js';
import type { Reader } from './reader.js';
import { zoneLoads, zonesOfLoad } from './timeline.js';

/** A zone as it is, or with `later` as it was: the other fields are then those after the load `load_id`. */
export interface ZoneView extends ZoneRow {
  /** The ids of the loads that have finished since, in order. */
  later?: number[];
  /** The first of them that stopped keeping nameservers. The sets that names gained after it were not logged. */
  hostsEnd?: number;
}

/** Names a zone at one state. It stays true between transactions, since a load's id is never used twice. */
export type ZoneVersion = [zone: string, loadId: number];

/** The state that a name had before the first later load that changed it. */
export type Prior = [domain: string, state: number, loadId: number];

/** Seeking a name in a load's log costs about as much as reading this many rows of it. */
const ROWS_A_SEEK = 8;
const TYPICAL_ROWS = 30_000;

function priors(condition: string): string {
  return `SELECT c.domain, c.prior, min(c.load_id) FROM json_each(@later) l CROSS JOIN zl_changes c
    WHERE c.load_id = l.value AND c.zone_id = @id AND ${condition} GROUP BY c.domain ORDER BY c.domain`;
}

/** `index` counts in `loads`, which are the zone's. */
export function zoneAfter(zone: ZoneRow, loads: ZoneLoadRow[], index: number): ZoneView {
  if (index === loads.length - 1) return zone;
  const then = loads[index];
  const since = loads.slice(index + 1);
  const hostsEnd = then.nameservers ? since.find((load) => !load.nameservers)?.load_id : undefined;
  return { ...zone, ...then, date: then.zone_date, later: since.map((load) => load.load_id), hostsEnd };
}

/** A name's state in the view, from its present one and from what the log has of it since. */
export function stateThen({ hostsEnd }: ZoneView, now: number, prior: Prior | undefined): number {
  const state = prior ? prior[1] : now;
  return hostsEnd !== undefined && hasHosts(state) && !(prior && prior[2] <= hostsEnd) ? PRESENT : state;
}

/** The loads that made the zone what it is in this view. */
export function loadsUpTo(reader: Reader, zone: ZoneView): ZoneLoadRow[] {
  return zoneLoads(reader, zone).filter((load) => load.load_id <= zone.load_id);
}

export function versionOf(zone: ZoneView): ZoneVersion {
  return [zone.name, zone.load_id];
}

/** Throws if a repair has taken that state away. */
export function zoneAtVersion(reader: Reader, [name, loadId]: ZoneVersion): ZoneView {
  const zone = reader.zone(name);
  if (zone?.load_id === loadId) return zone;
  if (!zone || !zonesOfLoad(reader, loadId).some((row) => row.zone_id === zone.id)) throw repairedMeanwhile(name);
  const loads = zoneLoads(reader, zone);
  const index = loads.findIndex((load) => load.load_id === loadId);
  if (index < 0) throw repairedMeanwhile(name);
  return zoneAfter(zone, loads, index);
}

export function repairedMeanwhile(zone: string): ZoneloadError {
  const message = `the history of ${zone} was undone, removed or pruned while the answer was being read. Ask again`;
  return new ZoneloadError('query', message, 'stale');
}

/** The states that these names had, for those that later loads have changed. */
export function priorsOf(reader: Reader, { id, later }: ZoneView, names: string[]): Map<string, Prior> {
  if (!later || names.length === 0) return new Map();
  const column = names.length * ROWS_A_SEEK < TYPICAL_ROWS ? 'c.domain' : '+c.domain';
  const sql = priors(`${column} IN (SELECT value FROM json_each(@names))`);
  const rows = reader.tuples<Prior>(sql, { id, later: JSON.stringify(later), names: JSON.stringify(names) });
  return new Map(rows.map((prior) => [prior[0], prior]));
}

/**
 * The same for the names from `first` to `last` that hold a keyword, in order. With `onlyReturns`, just for those that
 * were dropped at the time and have come back since.
 */
export function priorsBetween(
  reader: Reader,
  { id, later, load_id }: ZoneView,
  range: { first: string; last: string; keyword: string },
  onlyReturns: boolean,
): Prior[] {
  const prior = onlyReturns ? `BETWEEN @latest AND ${droppedState(1)}` : `<> ${NEVER_SEEN}`;
  const sql = priors(
    `c.domain BETWEEN @first AND @last AND c.prior ${prior} ${range.keyword && 'AND instr(c.domain, @keyword)'}`,
  );
  const latest = BigInt(droppedState(load_id));
  return reader.tuples(sql, { id: BigInt(id), latest, later: JSON.stringify(later), ...range });
}
