// The database format's constants, rows and SQL fragments.
// docs/architecture.md explains the private tables, and docs/database.md the views.
import { stateSql } from './state.js';

/** "ZONE" in ASCII. */
export const APPLICATION_ID = 0x5a4f4e45;
export const FORMAT_VERSION = 2;
export const PAGE_SIZE = 32_768;
/** The write-ahead log starts over at this size: 32 MiB. */
export const CHECKPOINT_PAGES = 1024;

/** The index by nameserver is kept in parts of this many slots, so that it is written in order without a big sort. */
export const PART_BITS = 19;

/** An anchor is at most about this many rows before any of its names. Queries by nameserver walk that for each hit. */
export const ANCHOR_REACH = { plain: 1024, withNameservers: 32 };

// These are of name `n` in zone `z`, as readers see it: whatever an unfinished load has done is looked past.
export const IS_PUBLISHED = 'n.slot <= z.slots';
export const STATE = `(CASE WHEN z.pending IS NULL THEN n.state ELSE coalesce(
  (SELECT c.prior FROM zl_changes c WHERE c.load_id = z.pending AND c.zone_id = z.id AND c.domain = n.domain), n.state) END)`;
export const IS_PRESENT = `${IS_PUBLISHED} AND ${stateSql.isPresent(STATE)}`;
export const FIRST_SEEN =
  '(SELECT f.date FROM zl_arrivals f WHERE f.zone_id = z.id AND f.last_slot >= n.slot ORDER BY f.last_slot LIMIT 1)';

/** The name in zone `z` that has this slot: from its anchor, a short walk finds it. */
export function nameInSlot(slot: string): string {
  return `(SELECT w.domain FROM zl_names w WHERE w.zone_id = z.id AND w.slot = ${slot} AND w.domain >=
    (SELECT a.domain FROM zl_anchors a WHERE a.zone_id = z.id AND a.slot <= ${slot} ORDER BY a.slot DESC LIMIT 1)
    ORDER BY w.domain LIMIT 1)`;
}

const PLACE_MASK = 2 ** PART_BITS - 1;
export const PART_SHIFT = PART_BITS + 31;

/** A key of zl_served has, from the top: 13 bits of the slot (its part), 31 of the set, and the slot's other 19. */
export function servedKey(slot: string, set: string): string {
  return `((${slot} >> ${PART_BITS} << ${PART_SHIFT}) | (${set} << ${PART_BITS}) | (${slot} & ${PLACE_MASK}))`;
}

export const servedSet = (key: string): string => `(${key} >> ${PART_BITS} & ${2 ** 31 - 1})`;
export const servedSlot = (part: string, key: string): string => `(${part} << ${PART_BITS} | (${key} & ${PLACE_MASK}))`;

/** Joins the rows `v` of zl_served that part `p` of zone `z` has for a set, and their names `n`. */
export function servedBy(set: string): { rows: string; name: string } {
  const first = `(p.part << ${PART_SHIFT} | (${set} << ${PART_BITS}))`;
  return {
    rows: `v.zone_id = z.id AND likelihood(v.key >= ${first}, 0.001) AND likelihood(v.key <= ${first} + ${PLACE_MASK}, 0.001)`,
    name: `n.zone_id = z.id AND n.domain = ${nameInSlot(servedSlot('p.part', 'v.key'))}`,
  };
}

export interface ZoneRow {
  id: number;
  name: string;
  load_id: number;
  date: string | null;
  serial: number | null;
  domains: number;
  slots: number;
  closed: number;
  nameservers: number;
  /** Read it through `recordsOf`. */
  records_base: number | null;
  pending: number | null;
  cursor: string | null;
}

/** A finished load of one zone: what it changed, and the zone as it was afterwards. */
export interface ZoneLoadRow
  extends Pick<ZoneRow, 'serial' | 'domains' | 'slots' | 'closed' | 'nameservers' | 'records_base'> {
  load_id: number;
  zone_id: number;
  /** The zone's load before this one. It is 0 for its first, or the earliest that `prune` left, which has no log. */
  previous: number;
  /** The load's date. */
  date: string;
  /** The zone's date, which an `add` load does not move back. */
  zone_date: string;
  added: number;
  dropped: number;
  moved: number;
  /** 1 if format 1 did not record this state, and it was worked out. Its serial is then unknown. */
  inferred: number;
  /** 1 if `prune` has taken the load's log, so that it cannot be undone. */
  pruned?: number;
}

const ZONE_LOAD_COLUMNS = [
  ...['load_id', 'zone_id', 'previous', 'date', 'zone_date', 'added', 'dropped', 'moved'],
  ...['serial', 'domains', 'slots', 'closed', 'nameservers', 'records_base', 'inferred'],
];
export const INSERT_ZONE_LOAD = `INSERT INTO zl_zone_loads (${ZONE_LOAD_COLUMNS}) VALUES (${ZONE_LOAD_COLUMNS.map((name) => `@${name}`)})`;

/** The values of `records_base`. One above 0 is format 1's: the generation of zl_records that holds the records. */
export const RECORDS = { none: null, byOwner: 0, awaited: -1 } as const;

/** `awaited`: the zone keeps records, but `undo` could not restore them, so it has none until its next load. */
export function recordsOf({ records_base: base }: Pick<ZoneRow, 'records_base'>): keyof typeof RECORDS | 'format1' {
  if (base === RECORDS.none) return 'none';
  if (base === RECORDS.byOwner) return 'byOwner';
  return base === RECORDS.awaited ? 'awaited' : 'format1';
}

/** Takes the ids of a load and of a zone. */
export const ZONE_LOAD = 'SELECT * FROM zl_zone_loads WHERE load_id = ? AND zone_id = ?';

/** The rows of zl_zone_loads for zone `@zone`, from its first load up to `@load`. Each row names the one before it. */
export const ZONE_LOADS = `WITH RECURSIVE chain AS (
    SELECT * FROM zl_zone_loads WHERE load_id = @load AND zone_id = @zone
    UNION ALL
    SELECT t.* FROM chain c JOIN zl_zone_loads t ON t.load_id = c.previous AND t.zone_id = c.zone_id
  ) SELECT * FROM chain ORDER BY load_id`;

/** Gives a zone the state in a ZoneLoadRow, and `@pending`. */
export const SET_ZONE = `UPDATE zl_zones SET load_id = @load_id, date = @zone_date, serial = @serial, closed = @closed, domains = @domains,
  slots = @slots, nameservers = @nameservers, records_base = @records_base, pending = @pending, cursor = NULL WHERE id = @zone_id`;

/** Picks the row of zl_loads that is running or can be resumed. Only the latest load can be. */
export const UNFINISHED = "id = (SELECT max(id) FROM zl_loads) AND status IN ('running', 'interrupted')";
