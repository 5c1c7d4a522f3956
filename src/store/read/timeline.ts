// Reads each zone's loads, in either format. Call these inside `reader.answer`.
import { inferZoneLoads, isFormat1 } from '../format/format1.js';
import { ZONE_LOADS, type ZoneLoadRow, type ZoneRow } from '../format/schema.js';
import type { Reader } from './reader.js';

/** Working out the loads of format 1 reads its whole log. So they are kept, by file, for as long as its last load is the same. */
const inferred = new Map<string, { lastLoad: string; rows: ZoneLoadRow[] }>();

/** The zone's finished loads, in order. The first is its baseline, or the earliest state that `prune` has left. */
export function zoneLoads(reader: Reader, zone: ZoneRow): ZoneLoadRow[] {
  if (isFormat1(reader)) return ofFormat1(reader).filter((row) => row.zone_id === zone.id);
  return reader.all(ZONE_LOADS, { zone: zone.id, load: zone.load_id });
}

/** The zones that a finished load was of, with their names, in the order of the log. */
export function zonesOfLoad(reader: Reader, loadId: number): (ZoneLoadRow & { zone: string })[] {
  const rows = isFormat1(reader)
    ? ofFormat1(reader).filter((row) => row.load_id === loadId)
    : reader.all<ZoneLoadRow>('SELECT * FROM zl_zone_loads WHERE load_id = ? ORDER BY zone_id', loadId);
  const nameOf = (id: number): string => reader.value('SELECT name FROM zl_zones WHERE id = ? AND load_id > 0', id);
  return rows.map((row) => ({ ...row, zone: nameOf(row.zone_id) })).filter((row) => row.zone !== undefined);
}

/** Just the names, which format 1 can tell at once for a load that changed something. */
export function zoneNamesOfLoad(reader: Reader, loadId: number): string[] {
  const sure = `SELECT name FROM zl_zones z WHERE load_id = @loadId
    OR EXISTS (SELECT 1 FROM zl_changes c WHERE c.load_id = @loadId AND c.zone_id = z.id) ORDER BY id`;
  const names = isFormat1(reader) ? reader.column<string>(sure, { loadId }) : [];
  return names.length > 0 ? names : zonesOfLoad(reader, loadId).map(({ zone }) => zone);
}

/** The day that `prune` was last given: nothing can be asked from before it. */
export function prunedBefore(reader: Reader): string | null {
  return isFormat1(reader) ? null : reader.value('SELECT pruned_before FROM zl_meta');
}

function ofFormat1(reader: Reader): ZoneLoadRow[] {
  const lastLoad = JSON.stringify(reader.all("SELECT * FROM zl_loads WHERE status = 'done' ORDER BY id DESC LIMIT 1"));
  const known = inferred.get(reader.db.name);
  const rows = known?.lastLoad === lastLoad ? known.rows : inferZoneLoads(reader);
  inferred.set(reader.db.name, { lastLoad, rows });
  return rows;
}
