// Deletes the sets of nameservers that no name has, and that no change mentions.

import type { Connection } from '../file/connection.js';
import { type KeyRange, rowsOf } from '../format/ranges.js';
import { hasHosts, PRESENT, stateSql } from '../format/state.js';

const SETS_A_STEP = 20_000;

export function deleteUnusedSets(connection: Connection): void {
  // Later sets are those of a load that failed. They stay, so that no id is given out twice.
  const last = connection.value<number>('SELECT last FROM zl_indexed_sets');
  if (!hasHosts(last)) return;
  const used = new Uint8Array(last + 1);
  const mark = (rows: KeyRange, column: string): void =>
    connection.inSteps(rows, (where, values) => {
      const sql = `SELECT json_group_array(${column}) FROM ${rows.table} WHERE ${where} AND ${stateSql.hasHosts(column)}`;
      for (const id of JSON.parse(connection.value(sql, values))) used[id] = 1;
    });
  for (const id of connection.column<number>('SELECT id FROM zl_zones WHERE nameservers'))
    mark(rowsOf.names(id), 'state');
  for (const [loadId, zoneId] of loggedLoads(connection))
    for (const column of ['prior', 'state']) mark(rowsOf.changes(zoneId, loadId), column);

  connection.db.function('is_unused', { directOnly: true }, (id) => Number(used[id as number] === 0));
  // The digests go first: a load must never find the id of a set that is gone.
  const digests = { table: 'zl_set_digests', column: 'digest', before: '', where: 'true', values: {} };
  connection.inSteps(digests, (where, values) =>
    connection.run(`DELETE FROM zl_set_digests WHERE ${where} AND is_unused(set_id)`, values),
  );
  for (let after = PRESENT; after < last; after += SETS_A_STEP) {
    const unused = 'FROM zl_set_hosts WHERE set_id > @after AND set_id <= @last AND is_unused(set_id)';
    const values = { after, last: after + SETS_A_STEP };
    connection.run(`DELETE FROM zl_host_sets WHERE (host, set_id) IN (SELECT host, set_id ${unused})`, values);
    connection.run(`DELETE ${unused}`, values);
    connection.step();
  }
}

/** Each load and zone that the log has rows of. */
export function* loggedLoads(connection: Connection): Generator<[loadId: number, zoneId: number]> {
  const first = (where: string, ...values: number[]): [number, number][] =>
    connection.tuples(`SELECT load_id, zone_id FROM zl_changes WHERE ${where} ORDER BY 1, 2 LIMIT 1`, ...values);
  const after = ([loadId, zoneId]: [number, number]): [number, number] | undefined =>
    first('load_id = ? AND zone_id > ?', loadId, zoneId)[0] ?? first('load_id > ?', loadId)[0];
  for (let at = first('true').at(0); at; at = after(at)) yield at;
}
