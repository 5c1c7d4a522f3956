// Changes to zl_served, the index from sets of nameservers to slots, that follow from other tables.
// A row counts only while its name has that set, so an outdated one does no harm. `prune` deletes those.

import type { Connection } from '../file/connection.js';
import { rowsOf } from '../format/ranges.js';
import { PART_BITS, servedKey } from '../format/schema.js';
import { stateSql } from '../format/state.js';

export function deleteServed(connection: Connection, zoneId: number): void {
  connection.deleteInSteps(rowsOf.served(zoneId));
  connection.run('DELETE FROM zl_parts WHERE zone_id = ?', zoneId);
}

/** Indexes the rows of a query that has the columns `slot` and `state`. */
export function serve(connection: Connection, query: string, values: object): void {
  const rows = `FROM (${query}) WHERE ${stateSql.hasHosts('state')}`;
  connection.run(`INSERT OR IGNORE INTO zl_parts SELECT DISTINCT @zoneId, slot >> ${PART_BITS} ${rows}`, values);
  connection.run(
    `INSERT OR IGNORE INTO zl_served SELECT @zoneId, ${servedKey('slot', 'state')} ${rows} ORDER BY 2`,
    values,
  );
}

/** The slot of each name in the rows of the log that `logged` picks, with its old or new state, and as `now` its present one. */
export function loggedSlots(logged: string, column: 'prior' | 'state'): string {
  return `SELECT n.slot, c.${column} AS state, n.state AS now FROM (SELECT * FROM zl_changes WHERE ${logged}) c
    CROSS JOIN zl_names n ON n.zone_id = c.zone_id AND n.domain = c.domain WHERE ${stateSql.hasHosts(`c.${column}`)}`;
}

/** Takes the logged names out of the index: under their new sets, or under the old ones that they do not have again. */
export function unserve(connection: Connection, logged: string, values: object, column: 'prior' | 'state'): void {
  connection.run(
    `DELETE FROM zl_served WHERE zone_id = @zoneId AND key IN (
       SELECT ${servedKey('slot', 'state')} FROM (${loggedSlots(logged, column)}) ${column === 'prior' ? 'WHERE state <> now' : ''})`,
    values,
  );
}
