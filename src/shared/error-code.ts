/**
 * - `usage`: an option or argument is wrong.
 * - `input`: an input is missing, unreadable or cannot be trusted.
 * - `refused`: a snapshot was stopped by a guard that `force` overrides.
 * - `database`: the database is missing, not ours, too new or unreadable.
 * - `locked`: another load is running, or another program holds the database.
 * - `storage`: a write failed, as on a full disk, or a broker cannot be reached.
 * - `worker`: a thread died.
 * - `aborted`: the signal was aborted.
 * - `query`: a question cannot be answered as it was asked.
 */
export type ErrorCode =
  'usage' | 'input' | 'refused' | 'database' | 'locked' | 'storage' | 'worker' | 'aborted' | 'query';

/** A finer cause, for zoneload's own code that must tell errors of one code apart. It may change in any release. */
export type Reason =
  /** The database is missing or empty. */
  | 'nothing-loaded'
  /** The message begins with the name of the input that failed. */
  | 'names-input'
  /** A feed's cursor is malformed, another database's, or from a part of the log that is gone. */
  | 'bad-cursor'
  /** A repair has taken away the state that an answer's first page was of. */
  | 'stale'
  /** Too many questions are waiting for a process. */
  | 'busy'
  /** A question took longer than it may. */
  | 'timeout';
