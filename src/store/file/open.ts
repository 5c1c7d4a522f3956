// Opens a database without changing it.
import { existsSync } from 'node:fs';
import { codeOf, ZoneloadError } from '../../shared/errors.js';
import { type DatabasePaths, statsOf } from '../../shared/paths.js';
import { APPLICATION_ID } from '../format/schema.js';
import { connect, type Database, withConnection } from './connect.js';
import { connectLending, readApplicationId } from './descriptor.js';
import { explainReading, refusal } from './explain.js';
import { checkLogIsHere, checkNobodyIsConnected, isMidRun, locate } from './home.js';
import { type Contents, identify } from './identify.js';

export interface ReadingOptions {
  /** How many milliseconds to wait for a lock. Default 5,000. */
  timeout?: number;
  /** False spares the search for SQLite's descriptor, and any scan then goes through SQL. */
  scans?: boolean;
}

/** Never creates or changes the database. The connection's `name` is the file's real path. */
export function openForReading(name: string, { scans = true, ...options }: ReadingOptions = {}): Database {
  let paths = { name, file: name };
  let db: Database | undefined;
  try {
    paths = locate(name, options);
    if (!isThere(paths)) throw nothingLoaded(name, 'missing');
    db = (scans ? connectLending : connect)(paths.file, { ...options, readonly: true, fileMustExist: true });
    if (identify(db, name) === 'empty') throw nothingLoaded(name, 'empty');
    return db;
  } catch (error) {
    db?.close();
    throw ['ENOENT', 'ENOTDIR'].includes(codeOf(error)) ? nothingLoaded(name, 'missing') : explainReading(error, paths);
  }
}

/**
 * Says what a loader that holds the lock finds, and throws if it must not write there.
 * `lockWasLeft`: the lock file was there before.
 */
export function inspect(paths: DatabasePaths, lockWasLeft: boolean): Contents | 'missing' {
  if (!isThere(paths)) return 'missing';
  try {
    const [contents, midRun] = withConnection(paths.file, { readonly: needsCare(paths.file) }, (db) => {
      const contents = identify(db, paths.name);
      checkLogIsHere(db, paths);
      return [contents, contents !== 'empty' && isMidRun(db)] as const;
    });
    if (midRun && !lockWasLeft) checkNobodyIsConnected(paths);
    return contents;
  } catch (error) {
    throw explainReading(error, paths);
  }
}

/**
 * A writable connection would fold in another program's log, or roll back its journal. It is used where it is safe,
 * since a read-only one would leave an empty log behind, and cannot roll back a journal in a database of ours.
 */
function needsCare(file: string): boolean {
  if (!statsOf(`${file}-journal`)?.size) return existsSync(`${file}-wal`);
  return readApplicationId(file) !== APPLICATION_ID;
}

export function isThere({ name, file }: DatabasePaths): boolean {
  const stats = statsOf(file);
  if (stats && !stats.isFile()) throw refusal(`${name} is not a file. Give --db the path of a database`);
  return stats !== undefined;
}

export function nothingLoaded(name: string, found: 'missing' | 'empty'): ZoneloadError {
  const fact = found === 'missing' ? 'does not exist' : 'is empty';
  const advice = 'Load a zone first, or give --db the path of a database';
  return new ZoneloadError('database', `${name} ${fact}. ${advice}`, 'nothing-loaded');
}
