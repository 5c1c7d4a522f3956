// Deletes old history. One transaction makes each zone's last old load its first, which hides the older changes.
// What no view shows any more is then deleted in steps, which a later prune takes up again after a kill.

import { addDays, today } from '../../shared/days.js';
import { unserve } from '../cleanup/served.js';
import type { Connection } from '../file/connection.js';
import { rowsOf } from '../format/ranges.js';
import { ZONE_LOADS, type ZoneLoadRow, type ZoneRow } from '../format/schema.js';
import { droppedState } from '../format/state.js';
import type { Reader } from '../read/reader.js';
import { zoneLoads } from '../read/timeline.js';
import { trimAnchors } from '../write/anchors.js';
import { countChanges } from './remove.js';
import { deleteUnusedSets, loggedLoads } from './sets.js';
import type { Plan, PruneReport } from './types.js';

export function planPrune(reader: Reader, asked: string): Plan<PruneReport> & { hasWork: boolean } {
  const old = reader.zones(undefined).map((zone) => oldLoads(zoneLoads(reader, zone), asked));
  const fresh = old.map((loads) => loads.filter((load) => !load.pruned)).filter((loads) => loads.length > 0);
  // A day in the future would put even tomorrow's history out of reach.
  const bound = old.flat().reduce((day, { date }) => (date < day ? day : addDays(date, 1)), today());
  return {
    before: asked < bound ? asked : bound,
    zones: fresh.length,
    loads: new Set(fresh.flatMap((loads) => loads.map((load) => load.load_id))).size,
    changes: fresh.reduce((sum, loads) => sum + countChanges(loads), 0),
    warnings: [],
    hasWork: old.some((loads) => loads.length > 0),
  };
}

export function carryOutPrune(connection: Connection, { before }: Plan<PruneReport>): void {
  const firstLoads = new Map<number, number>();
  connection.atomically(() => {
    for (const zone of connection.all<ZoneRow>('SELECT * FROM zl_zones')) {
      const old = oldLoads(connection.all(ZONE_LOADS, { zone: zone.id, load: zone.load_id }), before);
      const first = old.at(-1)?.load_id;
      if (first === undefined) continue;
      firstLoads.set(zone.id, first);
      for (const { load_id } of old.slice(0, -1))
        connection.run('DELETE FROM zl_zone_loads WHERE load_id = ? AND zone_id = ?', load_id, zone.id);
      const sql =
        'UPDATE zl_zone_loads SET previous = 0, added = 0, dropped = 0, moved = 0, pruned = 1 WHERE load_id = ? AND zone_id = ?';
      connection.run(sql, first, zone.id);
      connection.run(
        "UPDATE zl_meta SET pruned_load = max(pruned_load, ?), pruned_before = max(coalesce(pruned_before, ''), ?)",
        first,
        before,
      );
    }
  });
  for (const [loadId, zoneId] of loggedLoads(connection))
    if (loadId <= (firstLoads.get(zoneId) ?? 0)) deleteLog(connection, zoneId, loadId);
  deleteUnusedSets(connection);
}

/** A load that follows a later-dated one stays, since that one could not be undone without it. */
function oldLoads(loads: ZoneLoadRow[], before: string): ZoneLoadRow[] {
  const kept = loads.findIndex(({ date }) => date >= before);
  return kept < 0 ? loads : loads.slice(0, kept);
}

function deleteLog(connection: Connection, zoneId: number, loadId: number): void {
  connection.inSteps(rowsOf.changes(zoneId, loadId), (logged, range) => {
    const values = { ...range, dropped: droppedState(loadId) };
    const gone = `FROM zl_names WHERE zone_id = @zoneId AND state = @dropped
      AND domain IN (SELECT domain FROM zl_changes WHERE ${logged} AND state = @dropped)`;
    unserve(connection, logged, values, 'prior');
    connection.run(`INSERT INTO zl_gaps SELECT zone_id, slot ${gone} ORDER BY slot`, values);
    trimAnchors(connection, zoneId, connection.column(`DELETE ${gone} RETURNING slot`, values));
    connection.run(`DELETE FROM zl_changes WHERE ${logged}`, values);
  });
  connection.step();
}
