// Temporary views, which only this connection's SQL sees.
import { isFormat1 } from '../format/format1.js';
import { FORMAT_VERSION } from '../format/schema.js';
import { viewsAddedInFormat2 } from '../format/views.js';
import type { Reader } from './reader.js';

/** Hides the other zones, behind views of the same names. */
export function narrowToZone(reader: Reader, zone: string): void {
  const [{ id }] = reader.zones(zone);
  // A temporary view sees the other temporary ones first, so those made from here on know only this zone.
  create(reader, 'zl_zones', `SELECT * FROM main.zl_zones WHERE id = ${id}`);
  for (const view of ['domains', 'changes', 'zones', 'nameservers', 'records'])
    create(reader, view, `SELECT * FROM main.${view} WHERE zone = (SELECT name FROM zl_zones)`);
  const newer = viewsAddedInFormat2(isFormat1(reader) ? 1 : FORMAT_VERSION);
  for (const [view, sql] of Object.entries(newer)) if (!isUsers(reader, view)) create(reader, view, sql);
  create(reader, 'random_domain', `SELECT * FROM (${newer.random_domains}) LIMIT 1`);
}

/** Gives a format 1 file the view of this name, if it is one that later formats have. Returns whether it did. */
export function supplyView(reader: Reader, name: string): boolean {
  const views = viewsAddedInFormat2(1);
  if (!Object.hasOwn(views, name) || !isFormat1(reader)) return false;
  create(reader, name, views[name]);
  return true;
}

function isUsers(reader: Reader, name: string): boolean {
  const sql = "SELECT 1 FROM main.sqlite_schema WHERE name = ? COLLATE NOCASE AND sql NOT LIKE '%zl_zones%'";
  return reader.has(sql, name);
}

function create(reader: Reader, name: string, sql: string): void {
  reader.db.exec(`CREATE TEMP VIEW ${name} AS ${sql}`);
}
