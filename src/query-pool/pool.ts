// Runs the library's questions in child processes. SQLite's statements and regular expressions cannot be interrupted,
// but a process can be killed.
import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { errorOf, ZoneloadError } from '../shared/errors.js';
import { stopped } from '../shared/waiting.js';
import { isLocked } from '../store/read/lease.js';
import type { Call, Reply, Request } from './answer.js';

const MAX_WAITING = 64;
const IDLE_MS = 60_000;
/** A question that has run for this long makes way for a load that waits to start, and is then asked again. */
const GIVE_WAY_MS = 200;
/** Another program may be what the load waits for, so a question does not give way for ever. */
const MAX_RESTARTS = 3;

export interface PoolOptions {
  db: string;
  /** The most processes. They start when needed, and end when idle. */
  size: number;
  /** How long a question may run, unless it is asked with another limit. It may wait twice as long for its turn. */
  timeLimitMs: number;
  /** The name of a *-process.ts file that calls `answerCalls`. Default: the one with the library's methods. */
  entry?: string;
}

interface Job {
  call: Call;
  timeLimitMs: number;
  restarts: number;
  startedAt: number;
  timer?: NodeJS.Timeout;
  resolve(answer: unknown): void;
  reject(error: unknown): void;
}

export class AskPool {
  private readonly waiting: Job[] = [];
  private readonly running = new Map<ChildProcess, Job>();
  private readonly idle = new Map<ChildProcess, NodeJS.Timeout>();
  private watch: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly options: PoolOptions) {}

  /** Resolves to a `Page` if the call has `page`, and otherwise to the method's result. Rejects with ZoneloadError. */
  async ask<Answer>(call: Call, options: { signal?: AbortSignal; timeLimitMs?: number } = {}): Promise<Answer> {
    const { signal, timeLimitMs = this.options.timeLimitMs } = options;
    const busy = (): ZoneloadError => new ZoneloadError('query', 'too many questions are waiting. Try again', 'busy');
    if (this.closed || signal?.aborted) throw stopped('question');
    if (this.waiting.length >= MAX_WAITING) throw busy();
    let abort = (): void => {};
    const answer = new Promise<Answer>((resolve, reject) => {
      const job: Job = { call, timeLimitMs, restarts: 0, startedAt: 0, resolve, reject };
      job.timer = setTimeout(() => this.fail(job, busy()), 2 * timeLimitMs);
      abort = () => this.fail(job, stopped('question'));
      signal?.addEventListener('abort', abort);
      this.waiting.push(job);
      this.dispatch();
    });
    return answer.finally(() => signal?.removeEventListener('abort', abort));
  }

  /** Stops every question and process. */
  close(): void {
    this.closed = true;
    for (const job of [...this.waiting, ...this.running.values()]) this.fail(job, stopped('question'));
    for (const child of this.idle.keys()) this.kill(child);
  }

  private dispatch(): void {
    const { db, size } = this.options;
    while (!this.closed && this.waiting.length > 0 && this.running.size < size) {
      const job = this.waiting.shift() as Job;
      const { call, timeLimitMs } = job;
      const [child = this.start()] = this.idle.keys();
      clearTimeout(this.idle.get(child));
      this.idle.delete(child);
      this.running.set(child, job);
      job.startedAt = performance.now();
      clearTimeout(job.timer);
      const late = `the question was stopped after ${timeLimitMs / 1000} s. Narrow it, or ask it with the command`;
      job.timer = setTimeout(() => this.fail(job, new ZoneloadError('query', late, 'timeout')), timeLimitMs);
      // A process that could not start has no channel, and reports its error by itself.
      child.send?.({ db, call, timeLimitMs } satisfies Request);
    }
    if (this.running.size > 0) this.watch ??= setInterval(() => this.giveWay(), GIVE_WAY_MS / 4);
    else {
      clearInterval(this.watch);
      this.watch = undefined;
    }
  }

  private start(): ChildProcess {
    const entry = new URL(`../bundle/${this.options.entry ?? 'ask-process'}.cjs`, import.meta.url);
    const child = fork(fileURLToPath(entry), { execArgv: [], stdio: ['ignore', 'ignore', 'ignore', 'ipc'] });
    const lost = (cause: unknown): void => {
      const job = this.running.get(child);
      if (job) this.fail(job, new ZoneloadError('worker', `the process that answers questions has died (${cause})`));
      else this.kill(child);
    };
    child.on('error', (error) => lost(error.message));
    child.on('exit', (status, signal) => lost(signal ?? `status ${status}`));
    child.on('message', (reply: Reply) => {
      const job = this.running.get(child);
      if (!job) return;
      this.running.delete(child);
      this.idle.set(child, setTimeout(() => this.kill(child), IDLE_MS).unref());
      clearTimeout(job.timer);
      if (reply.type === 'answer') job.resolve(reply.answer);
      else job.reject(errorOf(reply.failure));
      this.dispatch();
    });
    return child;
  }

  /** A load cannot start while a reader is inside a transaction, and it keeps new readers out as it waits. */
  private giveWay(): void {
    const long = [...this.running].filter(
      ([, job]) => performance.now() - job.startedAt > GIVE_WAY_MS && job.restarts < MAX_RESTARTS,
    );
    if (long.length === 0 || !isLocked(this.options.db)) return;
    for (const [child, job] of long) {
      this.kill(child);
      job.restarts++;
      this.waiting.unshift(job);
    }
    this.dispatch();
  }

  private fail(job: Job, error: ZoneloadError): void {
    clearTimeout(job.timer);
    if (this.waiting.includes(job)) this.waiting.splice(this.waiting.indexOf(job), 1);
    for (const [child, its] of this.running) if (its === job) this.kill(child);
    job.reject(error);
    this.dispatch();
  }

  private kill(child: ChildProcess): void {
    clearTimeout(this.idle.get(child));
    this.idle.delete(child);
    this.running.delete(child);
    child.kill('SIGKILL');
  }
}
