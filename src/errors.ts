import type { LoadReport } from './load/types.js';

/**
 * - `usage`: an option or argument is wrong.
 * - `input`: an input is missing, unreadable or cannot be trusted.
 * - `refused`: a snapshot was stopped by a guard that `force` overrides.
 * - `database`: the database is missing, not ours, too new or unreadable.
 * - `locked`: another load is running, or another program holds the database.
 * - `storage`: a write failed, as on a full disk.
 * - `worker`: a thread died.
 * - `aborted`: the signal was aborted.
 * - `query`: a question cannot be answered as it was asked.
 */
export type ErrorCode =
  'usage' | 'input' | 'refused' | 'database' | 'locked' | 'storage' | 'worker' | 'aborted' | 'query';

/** The one error that the library throws. Its message names the cause and what to do. */
export class ZoneloadError extends Error {
  override readonly name = 'ZoneloadError';
  /** From `load()` when inputs failed: what became of each input, the good ones too. */
  report?: LoadReport;

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** @internal An error as data, since its class and fields do not survive a trip between threads. */
export interface Failure {
  code: ErrorCode;
  message: string;
}

/** @internal */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** @internal The `code` of an error from Node or SQLite, or ''. */
export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : '';
}

/** @internal The cause of a file system error, without the call and the path that Node adds. */
export function reasonOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
