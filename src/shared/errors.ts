import type { ErrorCode, Reason } from './error-code.js';
import type { LoadReport } from './report.js';

/** The one error that the library throws. Its message names the cause and what to do. */
export class ZoneloadError extends Error {
  override readonly name = 'ZoneloadError';
  /** From `load()` when inputs failed: what became of each input, the good ones too. */
  report?: LoadReport;
  /** @internal */
  declare readonly reason?: Reason;

  constructor(
    readonly code: ErrorCode,
    message: string,
    reason?: Reason,
  ) {
    super(message);
    if (reason) this.reason = reason;
  }
}

/** @internal An error as data, since its class and fields do not survive a trip between threads. */
export interface Failure {
  code: ErrorCode;
  message: string;
  reason?: Reason;
}

/** @internal Anything but a ZoneloadError is a fault of the thread or process that met it. */
export function failureOf(error: unknown): Failure {
  if (!(error instanceof ZoneloadError)) return { code: 'worker', message: messageOf(error) };
  const { code, message, reason } = error;
  return { code, message, ...(reason && { reason }) };
}

/** @internal */
export function errorOf({ code, message, reason }: Failure): ZoneloadError {
  return new ZoneloadError(code, message, reason);
}

/** @internal */
export function refuseInput(message: string): never {
  throw new ZoneloadError('input', message);
}

/** @internal */
export function hasReason(error: unknown, reason: Reason): boolean {
  return error instanceof ZoneloadError && error.reason === reason;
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

/** @internal Whether SQLite found the database locked. */
export function isBusy(error: unknown): boolean {
  return codeOf(error).startsWith('SQLITE_BUSY');
}

/** @internal The cause of a file system error, without the call and the path that Node adds. */
export function causeOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** @internal For work whose failure, whatever its cause, only means that there is no result. */
export function orUndefined<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** @internal Runs work on files. Its failure is told as `what`, the cause, and any advice. */
export function orFail<Result>(code: ErrorCode, what: string, work: () => Result, advice?: string): Result {
  try {
    return work();
  } catch (error) {
    throw new ZoneloadError(code, `${what}: ${causeOf(error)}${advice ? `. ${advice}` : ''}`);
  }
}
