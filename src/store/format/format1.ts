// Format 1 kept only each zone's latest state, and not which zones a load was of. This works out the rest from the log.

import { createRequire } from 'node:module';
import type { Statements } from '../file/statements.js';
import { ANCHOR_REACH, type ZoneLoadRow, type ZoneRow } from './schema.js';
import { NEVER_SEEN, stateSql } from './state.js';

interface Load {
  id: number;
  source: string;
  date: string;
  /** The additions that no log holds: those of zones' first loads. */
  unlogged: number;
}

/** What one load logged for one zone. */
interface Logged {
  load_id: number;
  zone_id: number;
  added: number;
  dropped: number;
  moved: number;
  /** Names that took a new slot. */
  arrived: number;
  /** Whether any name had nameservers before the load, and after it. */
  hadHosts: number;
  hasHosts: number;
}

const NOTHING = { added: 0, dropped: 0, moved: 0, arrived: 0, hadHosts: 0, hasHosts: 0 };
const LOGGED = `SELECT load_id, zone_id, count(*) FILTER (WHERE ${stateSql.isAdded('c')}) AS added,
    count(*) FILTER (WHERE ${stateSql.isDropped('c')}) AS dropped, count(*) FILTER (WHERE ${stateSql.isMoved('c')}) AS moved,
    count(*) FILTER (WHERE prior = ${NEVER_SEEN}) AS arrived,
    ${stateSql.hasHosts('max(prior)')} AS hadHosts, ${stateSql.hasHosts('max(state)')} AS hasHosts
  FROM zl_changes c GROUP BY load_id, zone_id`;

/** By its tables, since a copy restored from a dump has lost its `user_version`. */
export function isFormat1(db: Statements): boolean {
  return !db.hasTable('zl_meta');
}

/** A name for the database that its migration keeps, made from its first finished load. */
export function idOfFormat1(db: Statements): string {
  const sql = "SELECT id, source, date, lines, added, seconds FROM zl_loads WHERE status = 'done' ORDER BY id LIMIT 1";
  // Loading node:crypto at the top would slow every command's start.
  const { createHash } = createRequire(import.meta.url)('node:crypto') as typeof import('node:crypto');
  const firstLoad = JSON.stringify(db.tuples(sql).flat());
  return createHash('sha256').update(firstLoad).digest('hex').slice(0, 16);
}

/** The rows of zl_zone_loads, by zone and then in order. It reads the whole log once. */
export function inferZoneLoads(db: Statements): ZoneLoadRow[] {
  const sql = "SELECT id, source, date, added AS unlogged FROM zl_loads WHERE status = 'done' ORDER BY id";
  const loads = new Map(db.all<Load>(sql).map((load) => [load.id, load]));
  const zones = db.all<ZoneRow>('SELECT * FROM zl_zones WHERE load_id > 0 ORDER BY id');
  const steps = new Map(zones.map((zone) => [zone.id, new Map<number, Logged>()]));
  for (const logged of db.all<Logged>(LOGGED)) {
    const load = loads.get(logged.load_id);
    if (!load) continue;
    load.unlogged -= logged.added;
    steps.get(logged.zone_id)?.set(load.id, logged);
  }
  const note = (zone: ZoneRow, id: number): void => {
    const known = steps.get(zone.id) as Map<number, Logged>;
    if (!known.has(id)) known.set(id, { ...NOTHING, load_id: id, zone_id: zone.id });
  };
  const stepsOf = (zone: ZoneRow): Logged[] =>
    [...(steps.get(zone.id) as Map<number, Logged>).values()].sort((a, b) => a.load_id - b.load_id);

  const firstLoads = findFirstLoads(zones, [...loads.values()], stepsOf);
  for (const zone of zones) for (const id of [firstLoads.get(zone) as number, zone.load_id]) note(zone, id);
  for (const [zone, id] of findUnchangedLoads(zones, loads, stepsOf, /^$/)) note(zone, id);
  // Files are often named after their day.
  for (const [zone, id] of findUnchangedLoads(zones, loads, stepsOf, /\d+/g)) note(zone, id);
  const firstAnchor = 'SELECT count FROM zl_anchors WHERE zone_id = ? AND slot = 1';
  return zones.flatMap((zone) => statesOf(zone, stepsOf(zone), loads, db.value<number>(firstAnchor, zone.id) ?? 0));
}

/** Zones got their ids in the order of their first loads, and such a load counted all their names as added. */
function findFirstLoads(zones: ZoneRow[], loads: Load[], stepsOf: (zone: ZoneRow) => Logged[]): Map<ZoneRow, number> {
  const found = new Map<ZoneRow, number>();
  const taken = new Set(zones.flatMap((zone) => [zone.load_id, ...stepsOf(zone).map((step) => step.load_id)]));
  let from = 0;
  for (const zone of zones) {
    const steps = stepsOf(zone);
    const names = steps.reduce((slots, step) => slots - step.arrived, zone.slots);
    const latest = steps.length > 0 ? steps[0].load_id - 1 : zone.load_id;
    // A zone that began empty cannot have shared its load with the zone before it.
    let at = names === 0 && found.size > 0 ? from + 1 : from;
    const canBeFirst = ({ id, unlogged }: Load): boolean =>
      names > 0 ? unlogged >= names : unlogged === 0 && (id === latest || !taken.has(id));
    while (at < loads.length && loads[at].id <= latest && !canBeFirst(loads[at])) at++;
    const fits = at < loads.length && loads[at].id <= latest;
    if (fits) loads[at].unlogged -= names;
    if (fits) from = at;
    found.set(zone, fits ? loads[at].id : (loads.findLast(({ id }) => id <= latest)?.id ?? zone.load_id));
  }
  return found;
}

/** A load that changed nothing is given to the only zone that it can have been of, or whose files alone have its name. */
function findUnchangedLoads(
  zones: ZoneRow[],
  loads: Map<number, Load>,
  stepsOf: (zone: ZoneRow) => Logged[],
  ignored: RegExp,
): [ZoneRow, number][] {
  const fileOf = (id: number): string => (loads.get(id) as Load).source.replace(/.*[/\\]/s, '').replace(ignored, '');
  const spans = zones.map((zone) => ({ zone, ids: stepsOf(zone).map((step) => step.load_id) }));
  const placed = new Set(spans.flatMap(({ ids }) => ids));
  const byFile = new Map<string, Set<(typeof spans)[number]>>();
  for (const span of spans)
    for (const id of span.ids) byFile.set(fileOf(id), (byFile.get(fileOf(id)) ?? new Set()).add(span));
  return [...loads.keys()]
    .filter((id) => !placed.has(id))
    .flatMap((id): [ZoneRow, number][] => {
      const around = ({ zone, ids }: (typeof spans)[number]): boolean => ids[0] < id && id < zone.load_id;
      const named = [...(byFile.get(fileOf(id)) ?? [])].filter(around);
      const candidates = named.length === 1 ? named : spans.filter(around);
      return candidates.length === 1 ? [[candidates[0].zone, id]] : [];
    });
}

function statesOf(zone: ZoneRow, steps: Logged[], loads: Map<number, Load>, firstAnchor: number): ZoneLoadRow[] {
  let domains = steps.reduce((count, step) => count - step.added + step.dropped, zone.domains);
  let slots = steps.reduce((count, step) => count - step.arrived, zone.slots);
  const hostsFrom = zone.nameservers ? firstWithHosts(steps, firstAnchor) : steps.length;
  let zoneDate = '';
  return steps.map(({ arrived, hadHosts: _had, hasHosts: _has, ...step }, index): ZoneLoadRow => {
    const { load_id, added, dropped } = step;
    const { date } = loads.get(load_id) as Load;
    const isLast = load_id === zone.load_id;
    domains += added - dropped;
    slots += arrived;
    zoneDate = isLast ? (zone.date as string) : dropped > 0 || date > zoneDate ? date : zoneDate;
    return {
      ...step,
      previous: steps[index - 1]?.load_id ?? 0,
      date,
      zone_date: zoneDate,
      serial: isLast ? zone.serial : null,
      domains,
      slots,
      closed: isLast ? zone.closed : 0,
      nameservers: Number(index >= hostsFrom),
      records_base: zone.records_base,
      inferred: Number(!isLast),
    };
  });
}

/** The index of the first step after which the zone kept nameservers. With no sign that it ever did not, that is the first. */
function firstWithHosts(steps: Logged[], firstAnchor: number): number {
  const lacked = (step: Logged): boolean => (step.added > 0 && !step.hasHosts) || (step.dropped > 0 && !step.hadHosts);
  const first = steps.findIndex((step, index) => step.hasHosts || steps[index + 1]?.hadHosts);
  const sure = first < 0 ? steps.length - 1 : first;
  // A first load without nameservers spaces its anchors further apart.
  const wasWithout = firstAnchor > ANCHOR_REACH.withNameservers || steps.slice(0, sure + 1).some(lacked);
  return wasWithout ? sure : 0;
}
