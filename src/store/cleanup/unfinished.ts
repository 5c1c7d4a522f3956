// Removes what readers look past: the rows of a load that will not finish, or that has been taken back.
// Each step can be run again, so a crash in the middle does no harm.

import type { Connection } from '../file/connection.js';
import { rowsOf } from '../format/ranges.js';
import { RECORDS, recordsOf, type ZoneRow } from '../format/schema.js';
import { PRESENT, stateSql } from '../format/state.js';
import { deleteEmptyOwners, deleteUnusedRecords } from './outdated.js';
import { deleteServed, unserve } from './served.js';

/** Undoes the pending load of every zone. */
export function undoUnfinished(connection: Connection): void {
  for (const zone of connection.all<ZoneRow>('SELECT * FROM zl_zones WHERE pending IS NOT NULL')) {
    if (zone.load_id === 0) deleteZone(connection, zone);
    else revertZone(connection, zone);
  }
}

export function revertZone(connection: Connection, zone: ZoneRow): void {
  const loadId = zone.pending as number;
  connection.inSteps(rowsOf.changes(zone.id, loadId), (logged, values) => {
    if (zone.nameservers) unserve(connection, logged, values, 'state');
    const these = `zone_id = @zoneId AND domain IN (SELECT domain FROM zl_changes WHERE ${logged})`;
    connection.run(`DELETE FROM zl_names WHERE ${these} AND slot > @slots`, { ...values, slots: zone.slots });
    connection.run(
      `UPDATE zl_names SET state = (SELECT prior FROM zl_changes
         WHERE load_id = @loadId AND zone_id = @zoneId AND domain = zl_names.domain) WHERE ${these}`,
      values,
    );
    connection.run(`DELETE FROM zl_changes WHERE ${logged}`, values);
  });
  const isServed = 'SELECT 1 FROM zl_parts WHERE zone_id = ?';
  if (!zone.nameservers && connection.has(isServed, zone.id)) forgetHosts(connection, zone.id);
  revertRecords(connection, zone, loadId);
  connection.run('DELETE FROM zl_anchors WHERE zone_id = ? AND slot > ?', zone.id, zone.slots);
  connection.run('UPDATE zl_zones SET pending = NULL, cursor = NULL WHERE id = ?', zone.id);
}

/** The load that turns nameservers on does not log them. */
function forgetHosts(connection: Connection, zoneId: number): void {
  connection.inSteps(rowsOf.names(zoneId), (where, values) =>
    connection.run(`UPDATE zl_names SET state = ${PRESENT} WHERE ${where} AND ${stateSql.hasHosts('state')}`, values),
  );
  deleteServed(connection, zoneId);
}

function revertRecords(connection: Connection, zone: ZoneRow, loadId: number): void {
  if (recordsOf(zone) === 'byOwner') {
    connection.inSteps(rowsOf.ownerChanges(zone.id, loadId), (logged, values) => {
      connection.run(
        `INSERT OR REPLACE INTO zl_owners SELECT zone_id, name, prior FROM zl_owner_changes WHERE ${logged}`,
        values,
      );
      deleteEmptyOwners(connection, logged, values);
    });
  }
  if (recordsOf(zone) === 'format1')
    connection.run('DELETE FROM zl_records WHERE zone_id = ? AND load_id = ?', zone.id, loadId);
  deleteUnusedRecords(connection, zone);
}

function deleteZone(connection: Connection, { id: zoneId, pending }: ZoneRow): void {
  for (const rows of [rowsOf.names, rowsOf.anchors, rowsOf.gaps]) connection.deleteInSteps(rows(zoneId));
  deleteServed(connection, zoneId);
  deleteUnusedRecords(connection, { id: zoneId, load_id: 0, records_base: RECORDS.none });
  const sql = 'SELECT load_id FROM zl_zone_loads WHERE zone_id = ? UNION SELECT ?';
  for (const loadId of connection.column<number>(sql, zoneId, pending)) {
    connection.deleteInSteps(rowsOf.changes(zoneId, loadId));
    connection.step();
  }
  for (const table of ['zl_arrivals', 'zl_zone_loads', 'zl_snapshot_zones'])
    connection.run(`DELETE FROM ${table} WHERE zone_id = ?`, zoneId);
  connection.run('DELETE FROM zl_zones WHERE id = ?', zoneId);
}
