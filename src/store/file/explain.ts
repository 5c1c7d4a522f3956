// SQLite says "readonly database" or "unable to open" for half a dozen causes. These name the cause and the cure.

import { accessSync, constants } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, codeOf, isBusy, messageOf, ZoneloadError } from '../../shared/errors.js';
import { type DatabasePaths, statsOf } from '../../shared/paths.js';
import { shellWord } from '../../shared/text.js';

const { R_OK, W_OK } = constants;
const OUT_OF_SPACE = /^(SQLITE_FULL|SQLITE_IOERR_SHMSIZE|ENOSPC|EDQUOT|EFBIG)/;

/** For an error in opening or reading a database. */
export function explainReading(error: unknown, paths: DatabasePaths, verb: 'open' | 'read' = 'open'): ZoneloadError {
  if (error instanceof ZoneloadError) return error;
  const { name } = paths;
  const code = codeOf(error);
  if (code === 'SQLITE_NOTADB')
    return refusal(`${name} is not a SQLite database. Are the arguments swapped? --db names the database`);
  if (isBusy(error)) return new ZoneloadError('locked', `${name} is locked by another program. Try again`);
  const cause = OUT_OF_SPACE.test(code)
    ? 'it is in WAL mode, and the disk has no room for the index of its log. Free some space'
    : /^SQLITE_(READONLY|CANTOPEN|IOERR_DELETE)/.test(code) && obstacleToReading(paths.file, code);
  return refusal(`cannot ${verb} ${name}: ${cause || causeOf(error)}`);
}

/** For any error of a writer. */
export function explainWriting(error: unknown, name: string): ZoneloadError {
  if (error instanceof ZoneloadError) return error;
  const code = codeOf(error);
  if (OUT_OF_SPACE.test(code)) return diskFull(name);
  if (/^(SQLITE_IOERR|E[A-Z]+$)/.test(code))
    return new ZoneloadError('storage', `cannot write ${name}: ${causeOf(error)}. Check the disk and its free space`);
  if (isBusy(error)) return new ZoneloadError('locked', `${name} is held by another program's transaction`);
  if (code.startsWith('SQLITE_')) return cannotWrite(name, messageOf(error));
  return new ZoneloadError('worker', `the writer failed: ${messageOf(error)}`);
}

export function diskFull(name: string): ZoneloadError {
  const cause = 'the disk is full, or a size limit was reached. Free some space';
  return new ZoneloadError('storage', `cannot write ${name}: ${cause}`);
}

export function cannotWrite(name: string, cause: string): ZoneloadError {
  return refusal(`cannot write ${name}: ${cause}`);
}

export function checkFolder({ name, file }: DatabasePaths): void {
  if (denies(dirname(file), W_OK))
    throw cannotWrite(name, `its folder ${whyNot(dirname(file))}. Change that, or choose another with --db`);
}

/** SQLite opens a file that it may not write as read-only without a word, so this is asked first. */
export function checkWritable({ name, file }: DatabasePaths): void {
  if (denies(file, R_OK | W_OK))
    throw cannotWrite(name, `it ${whyNot(file)}. Change that, or choose another with --db`);
  const cause = blockedSideFile(file, R_OK | W_OK) ?? (denies(`${file}-journal`, R_OK | W_OK) && hotJournal(file));
  if (cause) throw cannotWrite(name, cause);
}

function hotJournal(file: string): string {
  return (
    `a program was stopped while it wrote, and left the journal ${file}-journal. Do not delete that. ` +
    `To roll it back, run this as a user who can write both files and their folder: sqlite3 ${shellWord(file)} .tables`
  );
}

function obstacleToReading(file: string, code: string): string | undefined {
  if (denies(file, R_OK)) return 'you have no permission to read it. Ask its owner';
  if (code === 'SQLITE_READONLY_ROLLBACK' || statsOf(`${file}-journal`)?.size) return hotJournal(file);
  const blocked = blockedSideFile(file, R_OK);
  if (blocked || !denies(dirname(file), W_OK)) return blocked;
  return (
    'it is in WAL mode, which needs side files, and its folder is read-only. Copy it, with any -wal file, to a folder ' +
    `that you can write, or have its owner run: sqlite3 ${shellWord(file)} 'PRAGMA journal_mode = DELETE'`
  );
}

function blockedSideFile(file: string, mode: number): string | undefined {
  const side = [`${file}-wal`, `${file}-shm`].find((path) => denies(path, mode));
  if (side === undefined) return undefined;
  return (
    `its side file ${side} ${whyNot(side)}. Give the -wal and -shm files the owner, group and mode of the database. ` +
    'Do not delete a -wal file that has anything in it: it is part of the database'
  );
}

/** Completes "the file ...". */
export function whyNot(path: string): string {
  const owner = statsOf(path)?.uid;
  const user = process.geteuid?.();
  if (accessError(path, W_OK) === 'EROFS') return 'is on a read-only file system';
  return owner !== undefined && user !== undefined && owner !== BigInt(user)
    ? `belongs to another user (uid ${owner}), and its permissions keep you out`
    : 'is read-only, or its permissions keep you out';
}

export function denies(path: string, mode: number): boolean {
  return !['', 'ENOENT'].includes(accessError(path, mode));
}

function accessError(path: string, mode: number): string {
  try {
    accessSync(path, mode);
    return '';
  } catch (error) {
    return codeOf(error);
  }
}

export function refusal(message: string): ZoneloadError {
  return new ZoneloadError('database', message);
}
