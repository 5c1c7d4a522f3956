// The lock that admits one loader. It is the operating system's, so it dies with the process. Node has no way to take
// one, so SQLite takes it, on an empty side file. The first release locks the same file, so each keeps the other out.
import { chmodSync, chownSync, constants, lstatSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, codeOf, isBusy, ZoneloadError } from '../../shared/errors.js';
import { type DatabasePaths, isLink, isSameFile, statsOf } from '../../shared/paths.js';
import { connect, type Database, withConnection } from './connect.js';
import { cannotWrite, denies, whyNot } from './explain.js';

/** Two that start at the same moment would otherwise turn each other away. */
const BUSY_MS = 30;
const MAX_TRIES = 20;

export interface Lock {
  /** Whether its file was there already, as after a kill. */
  wasLeft: boolean;
  /** With `leave`, the file stays, as after a kill. */
  release(leave?: boolean): void;
}

/** Locks `path`-lock, whatever `path` is, and returns the function that lets the next one in. */
export function lockForLoading(path: string): () => void {
  const lock = takeLock(`${path}-lock`, path);
  return () => lock.release();
}

export function lockDatabase({ name, file }: DatabasePaths): Lock {
  const lock = takeLock(`${file}-lock`, name);
  try {
    if (!lock.wasLeft) shareLikeDatabase(file);
    // Given a link to a file that is not there yet, the first release puts its lock beside the link.
    const besideLink = `${name}-lock`;
    const needed = isLink(name) && (statsOf(besideLink) || (!statsOf(file) && !denies(dirname(name), constants.W_OK)));
    if (!needed || isSameFile(statsOf(besideLink), statsOf(`${file}-lock`))) return lock;
    const second = takeLock(besideLink, name);
    const release = (leave?: boolean): void => {
      second.release();
      lock.release(leave);
    };
    return { wasLeft: lock.wasLeft, release };
  } catch (error) {
    lock.release(lock.wasLeft);
    throw error;
  }
}

/** Whether a loader holds the lock of this database file. It only reads, and for less time than a loader waits. */
export function isBeingLoaded(file: string): boolean {
  try {
    withConnection(`${file}-lock`, { readonly: true, timeout: 0 }, (db) => db.pragma('user_version'));
    return false;
  } catch (error) {
    return isBusy(error);
  }
}

export function anotherLoad(name: string): ZoneloadError {
  return new ZoneloadError('locked', `another load is running on ${name}. Try again when it has ended`);
}

function takeLock(file: string, name: string): Lock {
  let wasLeft = true;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const before = lstatSync(file, { bigint: true, throwIfNoEntry: false });
    // Under two bytes, since on some file systems SQLite writes one into an empty file.
    if (before && !(before.isFile() && before.size < 2n))
      throw cannotWrite(name, `${file} is in the way of its lock, and is not zoneload's. Rename it`);
    wasLeft &&= before !== undefined;
    const db = acquire(file, name);
    // A loader that ended meanwhile has removed the file that was locked, and a lock on that would keep nobody out.
    const isLocked = (): boolean => isSameFile(before, statsOf(file));
    if (isLocked()) return { wasLeft, release: (leave) => release(db, file, leave || !isLocked()) };
    db.close();
  }
  throw cannotWrite(name, `its lock ${file} keeps being replaced. Use a local disk`);
}

function acquire(file: string, name: string): Database {
  let db: Database | undefined;
  try {
    db = connect(file, { timeout: BUSY_MS });
    // A file that may not be written is opened read-only, and there BEGIN takes no lock. The write, which is never
    // committed, finds that out. EXCLUSIVE stops even such a reader, which is how the first release would get in.
    db.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE; PRAGMA user_version = 1');
    return db;
  } catch (error) {
    db?.close();
    if (error instanceof ZoneloadError) throw error;
    if (isBusy(error)) throw anotherLoad(name);
    if (/^SQLITE_(READONLY|CANTOPEN)/.test(codeOf(error)) && statsOf(file))
      throw cannotWrite(name, `its lock ${file} ${whyNot(file)}. If no load is running, remove that file`);
    throw cannotWrite(name, `its lock cannot be taken (${causeOf(error)}). Check its folder and the disk's free space`);
  }
}

/** Whoever may write the database should be able to take over a lock that a kill has left. */
function shareLikeDatabase(file: string): void {
  const stats = statsOf(file);
  if (!stats) return;
  try {
    chmodSync(`${file}-lock`, Number(stats.mode) & 0o666);
    chownSync(`${file}-lock`, process.geteuid?.() === 0 ? Number(stats.uid) : -1, Number(stats.gid));
  } catch {
    // The others are then told to remove it.
  }
}

function release(db: Database, file: string, leave: boolean): void {
  // Windows cannot remove an open file. Elsewhere it must go while it is still locked.
  if (process.platform === 'win32') db.close();
  try {
    if (!leave) rmSync(file, { force: true });
  } catch {
    // The next loader has it open already, and will remove it.
  }
  db.close();
}
