// What the pool and its processes say to each other, and the side of it that runs in each process.

import { runInNewContext } from 'node:vm';
import { codeOf, type Failure, failureOf } from '../shared/errors.js';
import { Reader } from '../store/read/reader.js';

/** Of a list: the most rows in the page, and the `next` of the page before. */
export type PageWanted = { size: number; next?: string };

/** A question by its name, with its argument among its options. It must survive JSON. */
export interface Call {
  method: string;
  options: Record<string, unknown>;
  page?: PageWanted;
  /** For a list: how many rows it has, in place of them. */
  count?: boolean;
}

export interface Page<Row = unknown> {
  rows: Row[];
  /** Null on the last page. */
  next: string | null;
}

export interface Request {
  db: string;
  call: Call;
  timeLimitMs: number;
}

export type Reply = { type: 'answer'; answer: unknown } | { type: 'failure'; failure: Failure };

/** The pool kills a late process. One whose parent has died stops itself, this much later. */
const ORPHAN_MS = 2000;

export function answerCalls(answer: (reader: Reader, call: Call) => unknown): void {
  // The database is open only meanwhile: it may be replaced, and a load leaves WAL mode only if nobody is connected.
  const work = ({ db, call }: Request): unknown => {
    const reader = new Reader(db, true);
    try {
      return answer(reader, call);
    } finally {
      reader.close();
    }
  };
  process.on('message', (request: Request) => {
    let reply: Reply;
    try {
      const timeout = Math.ceil(request.timeLimitMs) + ORPHAN_MS;
      reply = { type: 'answer', answer: runInNewContext('work()', { work: () => work(request) }, { timeout }) };
    } catch (error) {
      if (codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') process.kill(process.pid, 'SIGKILL');
      reply = { type: 'failure', failure: failureOf(error) };
    }
    process.send?.(reply);
  });
}
