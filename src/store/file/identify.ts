// Whose database a file is.
import { PLANNER_HINTS } from '../format/create.js';
import { isFormat1 } from '../format/format1.js';
import { APPLICATION_ID, FORMAT_VERSION } from '../format/schema.js';
import { TABLES_OF_FORMAT_1 } from '../format/tables.js';
import type { Database } from './connect.js';
import type { Connection } from './connection.js';
import { refusal } from './explain.js';

/** `restored`: ours, but from a dump, which leaves out the marks in the header. */
export type Contents = 'empty' | 'ours' | 'restored';

const MARKS = `SELECT application_id, user_version, encoding,
    EXISTS (SELECT 1 FROM sqlite_schema WHERE name <> 'zl_home')
  FROM pragma_application_id, pragma_user_version, pragma_encoding`;

/** Throws for a database that zoneload must leave alone. */
export function identify(db: Database, name: string): Contents {
  const [id, version, encoding, hasObjects] = db.prepare(MARKS).raw().get() as [number, number, string, number];
  const isEmpty = id === 0 && version === 0 && !hasObjects;
  if (!isEmpty && id !== APPLICATION_ID && !(id === 0 && hasOurTables(db)))
    throw refusal(`${name} is another program's database, not zoneload's. Choose another with --db`);
  if (version > FORMAT_VERSION) {
    const formats = `format ${version}; this zoneload knows format ${FORMAT_VERSION}`;
    throw refusal(`${name} was written by a newer zoneload (${formats}). Upgrade zoneload`);
  }
  if (encoding !== 'UTF-8') {
    const cure = isEmpty
      ? 'It is empty, so remove it, or choose another with --db'
      : 'Restore a .dump of it into a new file';
    throw refusal(`${name} keeps its text as ${encoding}, and zoneload needs UTF-8. ${cure}`);
  }
  return isEmpty ? 'empty' : id === 0 || version === 0 ? 'restored' : 'ours';
}

function hasOurTables(db: Database): boolean {
  const present = db.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
  return [...TABLES_OF_FORMAT_1.matchAll(/CREATE TABLE (\w+)/g)].every(([, table]) => present.includes(table));
}

/** Gives a restored copy what its dump left out. The caller has a transaction open. */
export function adopt(connection: Connection): void {
  connection.db.exec(`${PLANNER_HINTS} ANALYZE sqlite_schema;
    PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${isFormat1(connection) ? 1 : FORMAT_VERSION}`);
}
