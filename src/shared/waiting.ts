import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, ZoneloadError } from './errors.js';

export { backoff } from './backoff.js';

export interface LockWait {
  /** The time between tries. */
  everyMs: number;
  /** How long to go on trying. Default: for ever. */
  forMs?: number;
  /** Ends the trying, where the time for that is not known at the start. */
  giveUp?(): boolean;
  signal?: AbortSignal;
  /** Called once, if the first try finds the lock taken. */
  onWait?(): void;
}

/** Tries again for as long as `attempt` fails with the code `locked`. Once the time is up, it rejects with that error. */
export async function whenUnlocked<Result>(attempt: () => Result | Promise<Result>, wait: LockWait): Promise<Result> {
  const deadline = performance.now() + (wait.forMs ?? Number.POSITIVE_INFINITY);
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (codeOf(error) !== 'locked' || performance.now() > deadline || wait.giveUp?.()) throw error;
    }
    if (tries === 1) wait.onWait?.();
    await pause(wait.everyMs, wait.signal);
  }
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
