// A database may have several names, through hard links, but its lock and its log lie beside only one: its home.
// The database itself records which, and whether a run is writing it, so that a loader under any name can tell.

import { isBusy, ZoneloadError } from '../../shared/errors.js';
import { type DatabasePaths, hasLog, hasOtherNames, isSameFile, realPathOf, statsOf } from '../../shared/paths.js';
import { shellWord } from '../../shared/text.js';
import { type ConnectOptions, type Database, isInWalMode, withConnection } from './connect.js';
import { refusal } from './explain.js';
import { anotherLoad } from './lock.js';
import { Statements } from './statements.js';

interface Home {
  path: string;
  /** 1 from the start of a run to its end, and so also after a kill. */
  writing: number;
}

/** Long enough for a passing reader to go. */
const PROBE_MS = 300;

/** The real path of a database, or its home if that is another name of the same file. */
export function locate(name: string, options: ConnectOptions = {}): DatabasePaths {
  const file = realPathOf(name);
  if (!hasOtherNames(file)) return { name, file };
  try {
    const home = withConnection(file, { ...options, readonly: true }, homeOf);
    return { name, file: home && isHomeOf(file, home) ? home.path : file };
  } catch (error) {
    if (isBusy(error)) throw error;
    // Opening it in earnest will meet the same error, and explain it.
    return { name, file };
  }
}

/** Refuses a database whose latest pages may be in a log beside another name. Writing it would corrupt it. */
export function checkLogIsHere(db: Database, { name, file }: DatabasePaths): void {
  if (!isInWalMode(db) || hasLog(file)) return;
  const home = homeOf(db);
  if (home && hasLog(home.path) && !statsOf(home.path)) {
    throw refusal(
      `${name} was last written as ${home.path}, and part of it is still in the log there. Once no load is running, ` +
        `bring that along: mv ${shellWord(`${home.path}-wal`)} ${shellWord(`${file}-wal`)}`,
    );
  }
  if (!hasOtherNames(file) || isHomeOf(file, home)) return;
  throw new ZoneloadError(
    'locked',
    `${name} is in WAL mode and has another name, a hard link. Perhaps another load is running under that, or was killed. ` +
      `Use the name that has a -wal file with something in it. If none has, run: sqlite3 ${shellWord(file)} 'PRAGMA journal_mode = DELETE'`,
  );
}

/** Whether a run has begun and not ended. The first release marked only its loads. */
export function isMidRun(db: Database): boolean {
  if (!isInWalMode(db)) return false;
  const latest = "SELECT status = 'running' FROM zl_loads ORDER BY id DESC LIMIT 1";
  return Boolean(homeOf(db)?.writing ?? db.prepare(latest).pluck().get());
}

/**
 * For a database that is in mid-run and had no lock file, which a killed loader would have left. The lock has been
 * deleted, or lies beside another name. A live loader always holds a shared lock on the database itself.
 */
export function checkNobodyIsConnected({ name, file }: DatabasePaths): void {
  try {
    withConnection(file, { timeout: PROBE_MS }, (db) =>
      db.exec('PRAGMA locking_mode = EXCLUSIVE; SELECT 1 FROM sqlite_schema'),
    );
  } catch (error) {
    if (!isBusy(error)) throw error;
    throw new ZoneloadError(
      'locked',
      `another load is running on ${name}, it seems, though its lock file is gone. If none is, close the programs that have the database open, and try again`,
    );
  }
}

/** Makes this name the home, unless a loader under another has been quicker. The caller has a transaction open. */
export function claim(db: Database, { name, file }: DatabasePaths): void {
  const home = homeOf(db);
  if (home?.path !== file && isHomeOf(file, home)) throw anotherLoad(name);
  db.exec('CREATE TABLE IF NOT EXISTS zl_home (path TEXT NOT NULL, writing INTEGER NOT NULL); DELETE FROM zl_home');
  db.prepare('INSERT INTO zl_home VALUES (?, 1)').run(file);
}

export function markRunEnded(db: Database): void {
  db.exec('UPDATE zl_home SET writing = 0');
}

export function homeOf(db: Database): Home | undefined {
  const statements = new Statements(db);
  return statements.hasTable('zl_home') ? statements.get('SELECT path, writing FROM zl_home') : undefined;
}

/** A copy, or a file that has moved, has a home that is no longer its own. */
function isHomeOf(file: string, home: Home | undefined): boolean {
  return home !== undefined && isSameFile(statsOf(home.path), statsOf(file)) && realPathOf(home.path) === home.path;
}
