// Records, outside any load, what `status` is to list: a downloader's notes on zones, and inputs that cannot be opened.
import { codeOf, hasReason, ZoneloadError } from '../shared/errors.js';
import { withConnection } from './file/connect.js';
import type { Connection, Monitor } from './file/connection.js';
import { explainWriting } from './file/explain.js';
import { Statements } from './file/statements.js';
import { openForWriting, type Target } from './file/target.js';
import { isFormat1 } from './format/format1.js';
import { readNotes, type ZoneNote } from './read/problems.js';
import { Reader } from './read/reader.js';
import type { UnreadInput } from './write/jobs.js';
import { recordFailure } from './write/loads.js';

export type { ZoneNote };

/** These writes block the calling thread, so they do not wait long for a reader. */
const PATIENCE_MS = 2000;

/**
 * Replaces the database's notes with what `update` makes of them. If that changes nothing, or there is no database, nothing
 * is written. Otherwise it takes the loader's lock, and throws `locked` while a load runs. An unfinished load stays resumable.
 */
export function updateNotes(path: string, update: (notes: ZoneNote[]) => ZoneNote[]): void {
  const notes = changedNotes(path, update);
  if (!notes) return;
  write(path, (connection) => {
    connection.run('DELETE FROM zl_notes');
    for (const note of notes)
      connection.run('REPLACE INTO zl_notes VALUES (@zone, @kind, @date, @reason, @cure)', note);
  });
}

/** The caller is about to report these failures, and that matters more than any trouble with the database. */
export function tryToRecord(path: string, inputs: UnreadInput[]): void {
  try {
    // A run that loads nothing must not migrate a database.
    if (withConnection(path, { readonly: true, timeout: 0 }, (db) => isFormat1(new Statements(db)))) return;
    write(path, (connection) => {
      for (const input of inputs) recordFailure(connection, input);
    });
  } catch {
    // The next load meets the same trouble, and explains it.
  }
}

function write(path: string, work: (connection: Connection) => void): void {
  const deadline = Date.now() + PATIENCE_MS;
  const monitor: Monitor = { isStopping: () => Date.now() > deadline, notice() {} };
  let target: Target | undefined;
  try {
    target = openForWriting(path, monitor, { mustExist: true });
    work(target.connection);
    target.connection.commit();
  } catch (error) {
    if (codeOf(error) === 'aborted')
      throw new ZoneloadError('locked', `${path} is held by another program's transaction`);
    throw explainWriting(error, path);
  } finally {
    target?.close(true);
  }
}

function changedNotes(path: string, update: (notes: ZoneNote[]) => ZoneNote[]): ZoneNote[] | undefined {
  let reader: Reader | undefined;
  try {
    reader = new Reader(path, false, { scans: false });
    const stored = readNotes(reader);
    const before = textOf(stored);
    const notes = update(stored);
    return textOf(notes) === before ? undefined : notes;
  } catch (error) {
    if (hasReason(error, 'nothing-loaded')) return undefined;
    throw error;
  } finally {
    reader?.close();
  }
}

function textOf(notes: ZoneNote[]): string {
  return notes
    .map(({ zone, kind, date, reason, cure }) => JSON.stringify([zone, kind, date, reason, cure]))
    .sort()
    .join();
}
