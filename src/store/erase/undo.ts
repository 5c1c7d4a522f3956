// Takes finished loads back. One transaction makes each of them pending again, so that readers look past its rows, as
// they do for a load that has not finished. Those rows are then removed in steps.
import { memoize } from '../../shared/memoize.js';
import { WHOLE_LOG } from '../cleanup/outdated.js';
import { loggedSlots, serve } from '../cleanup/served.js';
import { revertZone, undoUnfinished } from '../cleanup/unfinished.js';
import type { Connection } from '../file/connection.js';
import type { Statements } from '../file/statements.js';
import { rowsOf } from '../format/ranges.js';
import { RECORDS, recordsOf, SET_ZONE, ZONE_LOAD, type ZoneLoadRow, type ZoneRow } from '../format/schema.js';
import type { Reader } from '../read/reader.js';
import { prunedBefore, zonesOfLoad } from '../read/timeline.js';
import { chooseLoads, refuse } from './choice.js';
import { hideZone } from './remove.js';
import type { Plan, UndoChoice, UndoneZone, UndoReport } from './types.js';

export function planUndo(reader: Reader, choice: UndoChoice): Plan<UndoReport> {
  const warnings: string[] = [];
  const zones = new Map(reader.zones(undefined).map((zone) => [zone.id, zone]));
  const zonesOf = memoize((id: number) => zonesOfLoad(reader, id));
  const loads = chooseLoads(reader, choice).map(({ id, source, date }) => {
    const undone = zonesOf(id).map((after): UndoneZone => {
      const zone = zones.get(after.zone_id) as ZoneRow;
      if (zone.load_id !== id)
        refuse(`load ${id} is no longer the last of ${zone.name}. Undo load ${zone.load_id} first`);
      if (after.pruned)
        refuse(`load ${id} of ${date} cannot be undone: the history before ${prunedBefore(reader)} has been pruned`);
      const before = after.previous ? zonesOf(after.previous).find((row) => row.zone_id === zone.id) : undefined;
      const keepsRecords = !before || canRestoreRecords(reader, zone, before);
      if (!keepsRecords)
        warnings.push(`the earlier records of ${zone.name} were not kept, so it will have none until its next load`);
      if (before?.inferred)
        warnings.push(
          `load ${id} of ${zone.name} follows one by an earlier zoneload, which did not record its serial, nor when a name got its first nameservers. Those cannot be restored`,
        );
      const records_base = keepsRecords ? (before?.records_base ?? null) : RECORDS.awaited;
      zones.set(zone.id, { ...zone, load_id: after.previous, records_base });
      return {
        zone: zone.name,
        added: before ? after.added : after.domains,
        dropped: after.dropped,
        moved: after.moved,
        restored: before ? { date: before.zone_date, domains: before.domains, serial: before.serial } : null,
      };
    });
    return { id, source, date, zones: undone };
  });
  return { loads, warnings: [...new Set(warnings)] };
}

export function carryOutUndo(connection: Connection, { loads }: Plan<UndoReport>): void {
  connection.atomically(() => {
    for (const { id, zones } of loads) {
      for (const { zone } of zones) takeBack(connection, zone, id);
      connection.run("UPDATE zl_loads SET status = 'undone' WHERE id = ?", id);
      connection.run(
        'INSERT INTO zl_undos (after_load, load_id, zones) VALUES ((SELECT max(id) FROM zl_loads), ?, ?)',
        id,
        JSON.stringify(zones.map(({ zone }) => zone)),
      );
    }
  });
  undoUnfinished(connection);
}

function takeBack(connection: Connection, name: string, loadId: number): void {
  const zone = connection.get('SELECT * FROM zl_zones WHERE name = ?', name) as ZoneRow;
  // A zone can have only one pending load, so a later one of the same day goes at once.
  if (zone.pending !== null) revertZone(connection, zone);
  const { previous } = connection.get(ZONE_LOAD, loadId, zone.id) as ZoneLoadRow;
  const before = connection.get<ZoneLoadRow>(ZONE_LOAD, previous, zone.id);
  connection.run('DELETE FROM zl_zone_loads WHERE load_id = ? AND zone_id = ?', loadId, zone.id);
  connection.run('DELETE FROM zl_snapshot_zones WHERE load_id = ? AND zone_id = ?', loadId, zone.id);
  if (!before) {
    hideZone(connection, zone);
    return;
  }
  // Format 1 could not stop keeping nameservers, and when it began is a guess, on which none may be lost.
  if (before.inferred) {
    before.nameservers = zone.nameservers;
    const sql =
      'UPDATE zl_zone_loads SET inferred = 0, nameservers = @nameservers WHERE load_id = @load_id AND zone_id = @zone_id';
    connection.run(sql, before);
  }
  const keepsRecords = canRestoreRecords(connection, zone, before);
  if (before.nameservers)
    connection.inSteps(rowsOf.changes(zone.id, loadId), (logged, values) =>
      serve(connection, loggedSlots(logged, 'prior'), values),
    );
  if (keepsRecords && recordsOf(before) === 'byOwner') {
    const sql =
      "INSERT OR IGNORE INTO zl_owners SELECT zone_id, name, '' FROM zl_owner_changes WHERE zone_id = ? AND load_id = ? AND name > ''";
    connection.run(sql, zone.id, loadId);
  }
  const records_base = keepsRecords ? before.records_base : RECORDS.awaited;
  connection.run(SET_ZONE, { ...before, records_base, pending: loadId });
  connection.run('DELETE FROM zl_arrivals WHERE zone_id = ? AND last_slot > ?', zone.id, before.slots);
}

/** Format 1 kept the records that a load added apart, but not those that it replaced. Format 2 logs a zone's latest load. */
function canRestoreRecords(db: Statements, zone: ZoneRow, before: ZoneLoadRow): boolean {
  const kept = recordsOf(before);
  if (kept === 'none' || kept === 'awaited') return true;
  if (zone.records_base !== before.records_base) return false;
  if (kept === 'format1') return (zone.records_base as number) < zone.load_id;
  const sql = 'SELECT 1 FROM zl_owner_changes WHERE zone_id = ? AND load_id = ? AND name = ?';
  return db.has(sql, zone.id, zone.load_id, WHOLE_LOG);
}
