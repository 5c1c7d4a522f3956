// Deletes a zone with its history.

import { undoUnfinished } from '../cleanup/unfinished.js';
import type { Connection } from '../file/connection.js';
import { RECORDS, SET_ZONE, type ZoneLoadRow, type ZoneRow } from '../format/schema.js';
import type { Reader } from '../read/reader.js';
import { zoneLoads } from '../read/timeline.js';
import type { Plan, RemoveReport } from './types.js';

export function planRemove(reader: Reader, name: string): Plan<RemoveReport> {
  const [zone] = reader.zones(name);
  const loads = zoneLoads(reader, zone);
  return { zone: zone.name, domains: zone.domains, loads: loads.length, changes: countChanges(loads), warnings: [] };
}

export function carryOutRemove(connection: Connection, plan: Plan<RemoveReport>): void {
  hideZone(connection, connection.get('SELECT * FROM zl_zones WHERE name = ?', plan.zone) as ZoneRow);
  for (const table of ['zl_failures', 'zl_notes']) connection.run(`DELETE FROM ${table} WHERE zone = ?`, plan.zone);
  connection.commit();
  undoUnfinished(connection);
}

/** Makes the zone look like one whose first load has not finished: no view shows it, and the next writer deletes it. */
export function hideZone(connection: Connection, zone: ZoneRow): void {
  const nothing = { load_id: 0, zone_date: null, serial: null, closed: 0, domains: 0, slots: 0, nameservers: 0 };
  connection.run(SET_ZONE, { ...nothing, records_base: RECORDS.none, pending: zone.load_id, zone_id: zone.id });
}

export function countChanges(loads: ZoneLoadRow[]): number {
  return loads.reduce((sum, { added, dropped, moved }) => sum + added + dropped + moved, 0);
}
