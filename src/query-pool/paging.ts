// Cuts a list into pages, for the server and for shards. No transaction is held between pages, and nothing is
// remembered: each is asked with the state that the first one saw, and with the place at which it starts.

import type { Paged, Question } from '../query/question.js';
import { repairedMeanwhile } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { prunedBefore } from '../store/read/timeline.js';

type Row = Record<string, unknown>;

/** A page starts `skip` rows behind those that have the key `after`, or behind the start of the list. */
export interface PageStart {
  after?: Paged['after'];
  skip?: number;
}

export interface State extends Pick<Paged, 'versions'> {
  /** The day that `prune` had last been given. */
  pruned?: string | null;
}

export interface PageLimits {
  rows: number;
  /** Of the rows' JSON. A page has one row at least, however long. */
  bytes?: number;
  /** Rows that are slow in coming are given as they are. Only for a list whose key is unique. */
  milliseconds?: number;
}

/** The versions notice an undo and a removal by themselves, but not that older days have been pruned. */
export function atState<Answer>(reader: Reader, { pruned }: State, read: () => Answer): Answer {
  const answer = read();
  if (pruned !== undefined && reader.answerOnce(() => prunedBefore(reader)) !== pruned)
    throw repairedMeanwhile('its zones');
  return answer;
}

/** `next` is missing from the last page. */
export function takePage(
  reader: Reader,
  question: Question,
  options: State & PageStart,
  limits: PageLimits,
): { rows: Row[]; next?: PageStart } {
  const { after, skip = 0 } = options;
  // It runs from the first row, or a list that is worked out whole would come one row to a page.
  let deadline: number | undefined;
  const key = question.key?.(options) ?? [];
  const rows: Row[] = [];
  const endBefore = (following: Row): { rows: Row[]; next: PageStart } => {
    const last = rows.findLastIndex((row) => key.some((column) => row[column] !== following[column]));
    if (last < 0) return { rows, next: { after, skip: skip + rows.length } };
    const lastKey = Object.fromEntries(key.map((column) => [column, rows[last][column]]));
    return { rows, next: { after: lastKey as Paged['after'], skip: rows.length - 1 - last } };
  };
  return atState(reader, options, () => {
    let [skipped, bytes] = [0, 0];
    for (const row of question.answer(reader, { ...options, wanted: skip + limits.rows + 1 }) as Iterable<Row>) {
      if (skipped++ < skip) continue;
      if (limits.bytes) bytes += Buffer.byteLength(JSON.stringify(row)) + 1;
      if (rows.length === limits.rows || (rows.length > 0 && bytes > (limits.bytes ?? 0))) return endBefore(row);
      rows.push(row);
      deadline ??= performance.now() + (limits.milliseconds ?? Number.POSITIVE_INFINITY);
      if (performance.now() > deadline) return endBefore({});
    }
    return { rows };
  });
}
