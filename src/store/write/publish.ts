// One small transaction moves each zone's load_id, and with that every row of the load comes into view.

import { deleteEmptyOwners, deleteUnusedRecords } from '../cleanup/outdated.js';
import { deleteServed } from '../cleanup/served.js';
import type { Connection } from '../file/connection.js';
import { rowsOf } from '../format/ranges.js';
import { INSERT_ZONE_LOAD, recordsOf, SET_ZONE, type ZoneLoadRow, type ZoneRow } from '../format/schema.js';
import { NEVER_SEEN } from '../format/state.js';
import type { InputTotals, LoadJob, PublishedLoad } from './jobs.js';
import type { ZoneRows } from './zone-rows.js';

/** A zone that a load has been merged into, and what it is to keep. */
export interface MergedZone {
  zone: ZoneRow;
  rows: ZoneRows;
  nameservers: boolean;
  recordsBase: number | null;
}

export interface FinishedLoad extends InputTotals, Pick<LoadJob, 'date' | 'serial' | 'snapshot' | 'shortFingerprint'> {
  id: number;
  /** Whether the names of its new zones have been logged as added. */
  logsNewZones: boolean;
  seconds: number;
}

export function publish(connection: Connection, load: FinishedLoad, zones: MergedZone[]): PublishedLoad {
  const { id, date, lines, rejected, seconds } = load;
  const totals = { domains: 0, added: 0, dropped: 0, moved: 0 };
  for (const merged of zones) {
    const counts = publishZone(connection, load, merged);
    for (const key of ['domains', 'added', 'dropped', 'moved'] as const) totals[key] += counts[key];
  }
  const baseline = zones.every(({ rows }) => rows.baseline);
  const reached = zones.reduce((day, { zone }) => ((zone.date ?? '') > day ? (zone.date as string) : day), date);
  const names = zones.map(({ zone }) => zone.name);
  const stored = { loadId: id, date, zones: names, ...totals, baseline, lines, rejected, seconds };
  connection.run(
    `UPDATE zl_loads SET status = 'done', lines = @lines, added = @added, dropped = @dropped, moved = @moved,
       rejected = @rejected, seconds = @seconds, fingerprint = @fingerprint, progress = @progress WHERE id = @loadId`,
    { ...stored, fingerprint: load.shortFingerprint ?? null, progress: JSON.stringify({ memo: load.summary }) },
  );
  connection.commit();
  return reached > date && !load.snapshot ? { ...stored, behind: reached } : stored;
}

function publishZone(connection: Connection, load: FinishedLoad, merged: MergedZone): ZoneLoadRow {
  const { zone, rows, nameservers, recordsBase } = merged;
  const { date, serial, snapshot } = load;
  const counts = rows.counts();
  const hasSoa = serial !== null && (snapshot || rows.baseline);
  const after: ZoneLoadRow = {
    ...counts,
    load_id: load.id,
    zone_id: zone.id,
    previous: zone.load_id,
    date,
    zone_date: snapshot || zone.date === null || date > zone.date ? date : zone.date,
    serial: hasSoa ? serial : zone.serial,
    closed: hasSoa ? Number(load.closed) : zone.closed,
    domains: zone.domains + counts.added - counts.dropped,
    slots: rows.slots,
    nameservers: Number(nameservers),
    records_base: recordsBase,
    inferred: 0,
  };
  connection.run(SET_ZONE, { ...after, pending: null });
  connection.run(INSERT_ZONE_LOAD, rows.baseline && !load.logsNewZones ? { ...after, added: 0 } : after);
  if (snapshot && after.serial === null)
    connection.run('INSERT OR IGNORE INTO zl_snapshot_zones VALUES (?, ?)', zone.id, load.id);
  if (rows.slots > zone.slots) connection.run('INSERT INTO zl_arrivals VALUES (?, ?, ?)', zone.id, rows.slots, date);
  return after;
}

/**
 * A zone's first load is its baseline, and logs nothing. But in a list that goes on from an earlier day, the names under
 * a new ending are news like the others. Returns whether they were logged.
 */
export function logNewZones(connection: Connection, loadId: number, date: string, zones: MergedZone[]): boolean {
  const fresh = zones.filter(({ rows }) => rows.baseline);
  const arrivedEarlier = 'SELECT 1 FROM zl_arrivals WHERE zone_id = ? AND date < ?';
  const isOlder = ({ zone }: MergedZone): boolean =>
    (zone.date ?? date) < date || connection.has(arrivedEarlier, zone.id, date);
  if (fresh.length === 0 || !zones.some(isOlder)) return false;
  for (const { zone } of fresh) {
    connection.inSteps(rowsOf.names(zone.id), (where, values) =>
      connection.run(
        `INSERT OR REPLACE INTO zl_changes SELECT @loadId, zone_id, domain, state, ${NEVER_SEEN} FROM zl_names WHERE ${where}`,
        { ...values, loadId },
      ),
    );
  }
  return true;
}

/** Whether publishing would only record that the load took place. Records are not compared, so they count as a change. */
export function changesNothing(connection: Connection, { id, serial }: FinishedLoad, zones: MergedZone[]): boolean {
  const logged = 'SELECT 1 FROM zl_changes WHERE load_id = ? AND zone_id = ?';
  return zones.every(({ zone, rows, nameservers, recordsBase }) => {
    const keepsSame = nameservers === Boolean(zone.nameservers) && recordsBase === null && zone.records_base === null;
    const isSameZone = !rows.baseline && keepsSame && (serial ?? zone.serial) === zone.serial;
    return isSameZone && !connection.has(logged, id, zone.id);
  });
}

/** Deletes what the published load has outdated. */
export function tidy(connection: Connection, loadId: number, zones: MergedZone[]): void {
  for (const { zone, nameservers, recordsBase } of zones) {
    if (zone.nameservers && !nameservers) deleteServed(connection, zone.id);
    if (recordsOf(zone) === 'none') continue;
    deleteUnusedRecords(connection, { id: zone.id, load_id: loadId, records_base: recordsBase });
    connection.inSteps(rowsOf.ownerChanges(zone.id, loadId), (logged, values) =>
      deleteEmptyOwners(connection, logged, values),
    );
  }
  connection.commit();
}
