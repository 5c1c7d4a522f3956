// The page uses this too, so it imports nothing.
const FIRST_WAIT_MS = 250;
const MAX_WAIT_MS = 30_000;

/** The wait after so many failures in a row. It doubles, and varies a little so that clients do not return together. */
export function backoff(failures: number): number {
  return Math.min(MAX_WAIT_MS, FIRST_WAIT_MS * 2 ** (failures - 1)) * (0.8 + 0.2 * Math.random());
}
