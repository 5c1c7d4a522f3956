import type { ZoneRow } from '../format/schema.js';
import type { Reader } from './reader.js';

/** The zones that are stored whole, in name order. */
export function snapshotZones(reader: Reader): ZoneRow[] {
  return reader.all(`SELECT * FROM zl_zones z WHERE load_id > 0 AND ${isSnapshot(reader)} ORDER BY name`);
}

export type ZoneDate = [name: string, date: string, isSnapshot: number];

/** Of every zone. Each question of the command reads these, so they are kept small. */
export function zoneDates(reader: Reader): ZoneDate[] {
  const sql = `SELECT json_group_array(json_array(name, date, ${isSnapshot(reader)})) FROM zl_zones z WHERE load_id > 0`;
  return JSON.parse(reader.value(sql));
}

/** Only a snapshot drops names, which tells of one that an earlier release loaded without an SOA. */
function isSnapshot(reader: Reader): string {
  const isListed = 'EXISTS (SELECT 1 FROM zl_snapshot_zones s WHERE s.zone_id = z.id AND s.load_id <= z.load_id)';
  return `(serial IS NOT NULL OR domains < slots OR ${reader.hasTable('zl_snapshot_zones') ? isListed : 'false'})`;
}
