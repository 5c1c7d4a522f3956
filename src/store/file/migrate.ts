// Brings a database's tables up to date, in one transaction. No table of names or of changes is rewritten.
import { createViews, PLANNER_HINTS } from '../format/create.js';
import { idOfFormat1, inferZoneLoads, isFormat1 } from '../format/format1.js';
import { FORMAT_VERSION, INSERT_ZONE_LOAD } from '../format/schema.js';
import { OPTIONAL_TABLES, TABLES_ADDED_IN_FORMAT_2 } from '../format/tables.js';
import { VIEWS, viewsAddedInFormat2 } from '../format/views.js';
import type { Connection } from './connection.js';

export function migrate(connection: Connection): void {
  connection.begin();
  if (isFormat1(connection)) leaveFormat1(connection);
  connection.db.exec(OPTIONAL_TABLES);
  connection.commit();
}

function leaveFormat1(connection: Connection): void {
  const { db } = connection;
  const zoneLoads = inferZoneLoads(connection);
  db.exec(TABLES_ADDED_IN_FORMAT_2);
  for (const row of zoneLoads) connection.run(INSERT_ZONE_LOAD, row);
  if (zoneLoads.length > 0) connection.run('UPDATE zl_meta SET id = ?', idOfFormat1(connection));
  replaceViews(connection);
  db.exec(`${PLANNER_HINTS} PRAGMA user_version = ${FORMAT_VERSION}; ANALYZE sqlite_schema`);
}

/** A user's own table or view keeps a name that a new view would have. A user's triggers on our views are kept too. */
function replaceViews(connection: Connection): void {
  const isTaken = (name: string): boolean => connection.has('SELECT 1 FROM sqlite_schema WHERE lower(name) = ?', name);
  const added = Object.keys(viewsAddedInFormat2(FORMAT_VERSION));
  const released = Object.keys(VIEWS).filter((name) => !added.includes(name));
  const triggers = connection.column<string>(
    "SELECT sql FROM sqlite_schema WHERE type = 'trigger' AND lower(tbl_name) IN (SELECT value FROM json_each(?))",
    JSON.stringify(released),
  );
  for (const name of released) connection.db.exec(`DROP VIEW IF EXISTS ${name}`);
  for (const name of added.filter(isTaken))
    connection.monitor.notice(`${connection.path} has its own "${name}", so zoneload's view of that name is left out`);
  connection.db.exec(createViews(Object.keys(VIEWS).filter((name) => !isTaken(name))));
  for (const sql of triggers) connection.db.exec(sql);
}
