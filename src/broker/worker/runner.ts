// Loads jobs. It knows nothing of the broker, so a load goes on when the connection is lost or times out.

import type { Input } from '../../input/input.js';
import { loadListed } from '../../load/load.js';
import { type Failure, messageOf, ZoneloadError } from '../../shared/errors.js';
import { backoff, pause, retryNotice } from '../../shared/waiting.js';
import { type Job, type Outcome, shownSource, sourceKind } from '../jobs/job.js';
import type { WorkerOptions } from '../types.js';
import { type ShardDatabase, tagOf } from './database.js';
import { Downloads } from './downloads.js';
import { Inbox, type Prepared } from './inbox.js';
import { compatible, inputOf } from './runs.js';

/** Jobs share a run only up to this size, so that none waits long for its acknowledgement. */
const MAX_RUN_BYTES = 250_000_000n;
/** No fault of the job: the next would fail as well. These are tried again for as long as it takes. */
const TRANSIENT = ['locked', 'storage'];
const MAX_THREAD_DEATHS = 3;

interface Listed {
  job: Job;
  file: Prepared;
  input: Input;
}

export class Runner {
  /** By job id, until the job is acknowledged. A job that is delivered again finds its outcome here. */
  readonly outcomes = new Map<string, Outcome>();
  loading: Job[] = [];
  retrying: string | null = null;
  /** The last run. */
  running: Promise<void> = Promise.resolve();
  private readonly closing = new AbortController();
  private readonly options: WorkerOptions;
  private readonly downloads: Downloads;

  constructor(
    readonly database: ShardDatabase,
    options: WorkerOptions,
  ) {
    this.options = { ...options, signal: this.closing.signal };
    this.downloads = new Downloads(`${database.path}-downloads`, this.options, this.reportRetry);
  }

  /** Gives at least the first of the jobs an outcome. It rejects only if the worker cannot go on. */
  run(waiting: Job[]): Promise<void> {
    this.running = this.persist(compatible(waiting));
    return this.running;
  }

  /** Stops a load that is running. Its job resumes when it is next delivered. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.running.catch(() => {});
    this.downloads.close();
  }

  private async persist(all: Job[]): Promise<void> {
    let jobs = all;
    try {
      for (let failures = 1, deaths = 0; ; failures++) {
        this.loading = jobs;
        try {
          await this.attempt(jobs.filter((job) => !this.outcomes.has(job.id)));
          return this.downloads.tidy();
        } catch (error) {
          const failure = error instanceof ZoneloadError ? error : new ZoneloadError('worker', messageOf(error));
          if (failure.code === 'worker') {
            // One at a time, to find the job that does it.
            jobs = jobs.slice(0, 1);
            if (++deaths > MAX_THREAD_DEATHS) return this.markDead(jobs[0], failure);
          } else if (!TRANSIENT.includes(failure.code)) throw failure;
          const wait = backoff(failures);
          this.reportRetry(failure.message, wait);
          await pause(wait, this.options.signal);
        }
      }
    } finally {
      this.loading = [];
      this.retrying = null;
    }
  }

  private async attempt(jobs: Job[]): Promise<void> {
    for (const job of this.database.loaded(jobs)) this.outcomes.set(job.id, { status: 'repeated' });
    const inbox = new Inbox(this.options.inbox, this.database.path);
    const files: Prepared[] = [];
    const listed: Listed[] = [];
    try {
      let bytes = 0n;
      for (const job of jobs.filter(({ id }) => !this.outcomes.has(id))) {
        try {
          const file =
            sourceKind(job.source) === 'path'
              ? inbox.open(job)
              : await this.downloads.open(job, this.database.dayOf(job.zone));
          if (!file) {
            this.outcomes.set(job.id, { status: 'repeated' });
            continue;
          }
          files.push(file);
          bytes += file.stats.size;
          if (bytes > MAX_RUN_BYTES && listed.length > 0) break;
          listed.push({ job, file, input: await inputOf(job, file) });
        } catch (error) {
          if (!isJobsFault(error)) throw error;
          this.markDead(job, error);
        }
      }
      this.loading = listed.map(({ job }) => job);
      if (listed.length > 0) await this.load(listed);
    } finally {
      for (const file of files) file.close();
    }
  }

  private async load(listed: Listed[]): Promise<void> {
    const { signal, onNotice, tempDir } = this.options;
    const onProgress = ({ bytes }: { bytes: number }): void => {
      if (bytes > 0) this.retrying = null;
    };
    const [{ job: first, file }] = listed;
    const hooks = { signal, onNotice, onProgress };
    const options = { ...first.options, ...hooks, date: file.date, db: this.database.path, tempDir };
    const inputs = listed.map(({ input }) => input);
    const report = await loadListed(inputs, options).catch((error) => {
      if (!isJobsFault(error)) throw error;
      // With no report, it is the options that are wrong, and these jobs share them.
      if (!error.report) for (const { job } of listed) this.markDead(job, error);
      return error.report;
    });
    if (!report) return;
    for (const [index, { job, file }] of listed.entries()) {
      const input = { ...report.inputs[index], source: shownSource(job.source) };
      if (input.status === 'failed') this.markDead(job, input.error);
      else {
        file.remove?.();
        const { lines, duplicates, rejected } = input;
        const own = { ...report, inputs: [input], lines, duplicates, rejected };
        this.outcomes.set(job.id, { status: 'done', report: own });
      }
    }
  }

  /** A dead job is shown with its id, so its reason goes without the tag. */
  private markDead(job: Job, { code, message }: Failure): void {
    const error = { code, message: message.replaceAll(tagOf(job), '') };
    if (!this.outcomes.has(job.id)) this.outcomes.set(job.id, { status: 'dead', error });
  }

  private readonly reportRetry = (reason: string, waitMs: number): void => {
    this.retrying = reason;
    this.options.onNotice?.(retryNotice(reason, waitMs));
  };
}

function isJobsFault(error: unknown): error is ZoneloadError {
  return error instanceof ZoneloadError && ['input', 'refused', 'usage'].includes(error.code);
}
