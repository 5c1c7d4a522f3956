// Deletes the records that no view shows, and that no undo could bring back.

import type { Connection } from '../file/connection.js';
import { rowsOf } from '../format/ranges.js';
import { recordsOf, type ZoneRow } from '../format/schema.js';

/** The name of the row that marks a load's log of records as whole. */
export const WHOLE_LOG = '';

/** `zone` is as readers see it. Only the log of its latest load is kept. */
export function deleteUnusedRecords(
  connection: Connection,
  zone: Pick<ZoneRow, 'id' | 'load_id' | 'records_base'>,
): void {
  const byOwner = recordsOf(zone) === 'byOwner';
  for (const loadId of generations(connection, 'zl_owner_changes', 'load_id', zone.id)) {
    if (byOwner && loadId === zone.load_id) continue;
    const mark = 'DELETE FROM zl_owner_changes WHERE zone_id = ? AND load_id = ? AND name = ?';
    connection.run(mark, zone.id, loadId, WHOLE_LOG);
    connection.deleteInSteps(rowsOf.ownerChanges(zone.id, loadId));
  }
  for (const base of generations(connection, 'zl_records', 'base', zone.id))
    if (base !== zone.records_base) connection.deleteInSteps(rowsOf.format1Records(zone.id, base));
  if (!byOwner) connection.deleteInSteps(rowsOf.owners(zone.id));
}

/** An owner that has lost its records keeps an empty row while readers look past the load. `logged` picks rows of its log. */
export function deleteEmptyOwners(connection: Connection, logged: string, values: object): void {
  connection.run(
    `DELETE FROM zl_owners WHERE zone_id = @zoneId AND records = '' AND name IN (SELECT name FROM zl_owner_changes WHERE ${logged})`,
    values,
  );
}

function* generations(connection: Connection, table: string, column: string, zoneId: number): Generator<number> {
  const next = (after: number): number | null =>
    connection.value(`SELECT min(${column}) FROM ${table} WHERE zone_id = ? AND ${column} > ?`, zoneId, after);
  for (let id = next(0); id !== null; id = next(id)) yield id;
}
