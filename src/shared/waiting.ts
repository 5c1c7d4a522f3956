import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, isBusy, ZoneloadError } from './errors.js';
import { sleepSync } from './sleep.js';

export { backoff } from './backoff.js';

export function retryNotice(reason: string, waitMs: number): string {
  return `${reason}. Trying again in ${(waitMs / 1000).toFixed(1)} s`;
}

export interface LockWait {
  /** The time between tries. */
  everyMs: number;
  /** How long to go on trying. Default: for ever. */
  forMs?: number;
  /** Ends the trying, where the time for that is not known at the start. */
  giveUp?(): boolean;
  signal?: AbortSignal;
  /** Called once, if the lock is still taken after `quietMs`, or by default at the first try. */
  onWait?(): void;
  quietMs?: number;
}

/** Tries again for as long as `attempt` finds a lock taken. Once the time is up, it rejects with that error. */
export async function whenUnlocked<Result>(attempt: () => Result | Promise<Result>, wait: LockWait): Promise<Result> {
  for (const tolerate = toleranceOf(wait); ; ) {
    try {
      return await attempt();
    } catch (error) {
      tolerate(error);
    }
    await pause(wait.everyMs, wait.signal);
  }
}

/** The same, but it blocks the thread, and so hears no signal. `checkStop` may end the wait by throwing. */
export function whenUnlockedSync<Result>(attempt: () => Result, wait: LockWait, checkStop: () => void): Result {
  for (const tolerate = toleranceOf(wait); ; ) {
    try {
      return attempt();
    } catch (error) {
      tolerate(error);
    }
    checkStop();
    sleepSync(wait.everyMs);
  }
}

/** Returns a function that is given the error of each try, and throws it unless there is to be another. */
function toleranceOf(wait: LockWait): (error: unknown) => void {
  const { forMs = Number.POSITIVE_INFINITY, quietMs = 0 } = wait;
  const start = performance.now();
  let told = false;
  return (error) => {
    const waited = performance.now() - start;
    if (!(codeOf(error) === 'locked' || isBusy(error)) || waited > forMs || wait.giveUp?.()) throw error;
    if (!told && waited >= quietMs) wait.onWait?.();
    told = waited >= quietMs;
  };
}

/** Rejects with the signal's reason if that is aborted first. The work itself goes on. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    if (signal.aborted) abort();
  });
}

/** Rejects with the signal's reason. */
export function untilAborted(signal: AbortSignal): Promise<never> {
  return unlessAborted(new Promise<never>(() => {}), signal);
}

/** Rejects with the code `aborted` if the signal is aborted first. */
export async function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {
    throw stopped();
  });
}

export function stopped(what = 'work'): ZoneloadError {
  return new ZoneloadError('aborted', `the ${what} was stopped`);
}
