// Writes the database itself, in WAL mode, so that readers can work meanwhile.
import { rmSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, orUndefined } from '../../shared/errors.js';
import { type DatabasePaths, hasOtherNames, SQLITE_SUFFIXES } from '../../shared/paths.js';
import { SCHEMA } from '../format/create.js';
import { CHECKPOINT_PAGES, PAGE_SIZE } from '../format/schema.js';
import { type Database, isInWalMode, syncAtCheckpoints, withConnection } from './connect.js';
import { Connection, type Monitor } from './connection.js';
import { connectLending, hasMoved } from './descriptor.js';
import { diskFull, refusal } from './explain.js';
import { checkLogIsHere, claim, homeOf, markRunEnded } from './home.js';
import { adopt, type Contents } from './identify.js';
import { migrate } from './migrate.js';

/** Short, since a writer that waits for readers keeps new readers out. */
const BUSY_MS = 100;
/** Room for the log's index, without which nobody can read a database in WAL mode, and for a first commit. */
const MIN_FREE_BYTES = 4 * PAGE_SIZE;

export interface OpenFile {
  connection: Connection;
  /** The real path of the file being written. */
  file: string;
  /** What has not been committed is lost. Without `keep`, the file is removed. */
  close(keep: boolean): void;
}

export function openInPlace(paths: DatabasePaths, found: Contents | 'missing', monitor: Monitor): OpenFile {
  const { file } = paths;
  const db = connectLending(file, { timeout: BUSY_MS });
  const connection = new Connection(db, paths.name, monitor);
  let entered = false;
  let claimed = false;
  const close = (keep: boolean): void => {
    let stuck = false;
    // Files are deleted by their paths, which may by now be another database's.
    const moved = hasMoved(db);
    try {
      if (db.inTransaction) db.exec('ROLLBACK');
      if (keep && claimed) tolerating(() => markRunEnded(db));
      if (keep && (entered || claimed)) stuck = !leaveWalMode(db, moved);
    } finally {
      db.close();
      if (!keep && !moved) for (const suffix of ['', ...SQLITE_SUFFIXES]) rmSync(file + suffix, { force: true });
    }
    if (stuck && !claimed && !moved) leaveWalModeWithoutIndex(file);
  };
  try {
    connection.patiently(() => db.pragma(`page_size = ${PAGE_SIZE}`));
    if (hasOtherNames(file)) claimAmongNames(connection, paths);
    connection.patiently(() => {
      if (isInWalMode(db)) return;
      checkRoom(paths);
      entered = true;
      enterWalMode(db, paths.name);
    });
    connection.patiently(() => syncAtCheckpoints(db));
    db.pragma(`wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
    db.pragma(`journal_size_limit = ${2 * CHECKPOINT_PAGES * PAGE_SIZE}`);
    connection.begin();
    if (found === 'restored') adopt(connection);
    else if (found !== 'ours') db.exec(SCHEMA);
    const isNewHome = found !== 'missing' && homeOf(db)?.path !== file;
    claim(db, paths);
    connection.commit();
    claimed = true;
    migrate(connection);
    // Under another name only the file itself is seen, and not this log.
    if (isNewHome) db.pragma('wal_checkpoint(PASSIVE)');
  } catch (error) {
    tolerating(() => close(found !== 'missing'));
    throw error;
  }
  return { connection, file, close };
}

/** Only out of WAL mode are SQLite's locks on the file itself, where they decide between loaders under two names. */
function claimAmongNames(connection: Connection, paths: DatabasePaths): void {
  connection.patiently(() => connection.db.exec('BEGIN EXCLUSIVE'));
  checkLogIsHere(connection.db, paths);
  claim(connection.db, paths);
  connection.commit();
}

function enterWalMode(db: Database, name: string): void {
  // Changing the mode rewrites only the header. With no journal file for that, a crash cannot leave one that
  // read-only connections are unable to roll back.
  db.pragma('journal_mode = MEMORY');
  if (db.pragma('journal_mode = WAL', { simple: true }) !== 'wal')
    throw refusal(`the file system of ${name} does not support WAL mode. Use a local disk`);
}

function checkRoom({ name, file }: DatabasePaths): void {
  // Where the file system does not tell, the write itself will.
  const disk = orUndefined(() => statfsSync(dirname(file)));
  if (disk?.blocks && (process.geteuid?.() === 0 ? disk.bfree : disk.bavail) * disk.bsize < MIN_FREE_BYTES)
    throw diskFull(name);
}

/** A WAL file does not open from a read-only folder. While a reader is connected, the mode has to stay. */
function leaveWalMode(db: Database, moved: boolean): boolean {
  return tolerating(() => db.exec(`PRAGMA wal_checkpoint(TRUNCATE); ${moved ? '' : 'PRAGMA journal_mode = MEMORY'}`));
}

/** For when a quota or a limit left no room for the log's index. A connection that is alone keeps that in memory. */
function leaveWalModeWithoutIndex(file: string): void {
  const leave = (db: Database): void => {
    db.exec('PRAGMA locking_mode = EXCLUSIVE; SELECT 1 FROM sqlite_schema');
    rmSync(`${file}-shm`, { force: true });
    // With a journal, a write of the header's page that got only part of the way would be taken back.
    db.unsafeMode().pragma('journal_mode = OFF');
  };
  tolerating(() => withConnection(file, { timeout: BUSY_MS }, leave));
}

/** Whether it worked. If a reader or a full disk is in the way, the log stays, whole, until a later run. */
function tolerating(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (/^SQLITE_(BUSY|LOCKED|FULL|IOERR|CANTOPEN)/.test(codeOf(error))) return false;
    throw error;
  }
}
