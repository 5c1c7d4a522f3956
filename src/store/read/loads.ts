import { type FailureRow, failuresAfter } from './failures.js';
import type { Reader } from './reader.js';

/** `unfinished`: it is running, or can be resumed. */
export type LoadOutcome = FailureRow['outcome'] | 'unfinished' | 'undone' | 'done';

export function dateOfLoad(reader: Reader, id: number): string {
  return reader.value('SELECT date FROM zl_loads WHERE id = ?', id);
}

/** The loads with this date, in the order in which they ran. */
export function loadsOfDay(reader: Reader, day: string): { id: number; source: string; outcome: LoadOutcome }[] {
  const sql = `SELECT id, source, iif(status IN ('running', 'interrupted'), 'unfinished', status) AS outcome
    FROM zl_loads WHERE date = ? ORDER BY id`;
  const loads = reader.all<{ id: number; source: string; outcome: LoadOutcome }>(sql, day);
  const firstFailed = loads.find(({ outcome }) => outcome === 'failed');
  const failures = firstFailed ? failuresAfter(reader, firstFailed.id - 1) : [];
  const outcomes = new Map(failures.map((row) => [row.load_id, row.outcome]));
  return loads.map((load) => ({ ...load, outcome: outcomes.get(load.id) ?? load.outcome }));
}
