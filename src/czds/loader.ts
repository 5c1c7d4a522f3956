// The one loader. Starting a load costs more than most zones do, so each goes on for as long as files keep arriving.
import { existsSync } from 'node:fs';
import type { LoadOptions, LoadProgress } from '../load/types.js';
import { orUndefined, ZoneloadError } from '../shared/errors.js';
import type { LoadReport } from '../shared/report.js';
import { Thread } from '../shared/thread.js';
import { stopped, whenUnlocked } from '../shared/waiting.js';
import type { Archive } from './archive.js';
import { Backlog } from './backlog.js';
import type { Batch, BatchCalls, BatchEvent } from './batch-thread.js';
import type { Entry } from './ledger.js';
import { askDatabase } from './loaded.js';
import type { FetchFailure } from './types.js';

/** How long an arrival waits for company, and how often a running load is given more. */
const GATHER_MS = 100;
const LOCKED_POLL_MS = 1000;
/** Once the downloads have ended, each retry is worth this much waiting for another load. */
const LOCKED_MS_PER_RETRY = 5000;

export class Loader {
  readonly backlog: Backlog;
  /** It starts at once, beside the downloads, and takes one batch at a time. */
  readonly thread: Thread<BatchCalls, BatchEvent>;
  /** Null between batches. */
  progress: LoadProgress | null = null;
  readonly reports: LoadReport[] = [];
  /** A database in trouble ends the loading, and nothing else. */
  failure: FetchFailure | undefined;
  /** The zones that may have files to load, each with the file on offer. */
  private readonly pending = new Map<string, Entry | undefined>();
  /** When the downloads ended. */
  private endedAt: number | undefined;
  private wake = (): void => {};

  constructor(
    private readonly archive: Archive,
    private readonly options: LoadOptions & { db: string },
    private readonly retries: number,
  ) {
    this.backlog = new Backlog(archive, options);
    this.thread = new Thread('batch', {
      onEvent: (event) => {
        if ('notice' in event) options.onNotice?.(event.notice);
        else this.progress = event.progress;
      },
    });
    options.signal?.addEventListener('abort', () => this.thread.send('abort', null));
  }

  /** The zone needs no more downloading, whether or not that gave a file. */
  add(zone: string, offered?: Entry): void {
    if (this.pending.set(zone, offered).size === 1) this.wake();
  }

  /** Loads the zones that are added until `downloads` settles. An unfinished load of a `stored` zone is resumed first. */
  async run(stored: string[], downloads: Promise<unknown>): Promise<void> {
    const end = (): void => {
      this.endedAt = performance.now();
      this.wake();
    };
    this.endedAt = undefined;
    downloads.then(end, end);
    // Only a database's first load can be a build of pages, so that one takes everything.
    const atOnce = this.options.strategy === 'pages' && !existsSync(this.options.db);
    const giveUp = (): boolean => performance.now() >= (this.endedAt ?? Infinity) + this.retries * LOCKED_MS_PER_RETRY;
    const onWait = (): void => this.options.onNotice?.(`waiting for ${this.options.db}, which is in use`);
    const wait = { everyMs: LOCKED_POLL_MS, giveUp, onWait, signal: this.options.signal };
    try {
      if (stored.length > 0) await whenUnlocked(() => this.resume(stored), wait);
      while (!this.failure && (!this.endedAt || this.pending.size > 0)) {
        while (!this.endedAt && (atOnce || this.pending.size === 0)) await this.rest();
        if (!this.endedAt) await this.rest(GATHER_MS);
        await whenUnlocked(() => this.loadPending(), wait);
      }
    } catch (error) {
      if (!(error instanceof ZoneloadError) || error.code === 'aborted') throw error;
      const { code, message: detail } = error;
      this.failure = { zone: null, code, message: `${detail}. The next run loads what is left`, detail };
    }
  }

  /** Any other load would undo the unfinished one, which would then start again. */
  private async resume(zones: string[]): Promise<void> {
    const step = askDatabase(this.options.db, (loaded) =>
      zones
        .map((zone) => this.backlog.next(zone, undefined, loaded))
        .find(({ entries: [first] }) => first && loaded.loadOf(first)?.outcome === 'unfinished'),
    );
    if (step) await this.load(step.entries.slice(0, 1), step.force);
  }

  /** Takes one step for as many zones as can share a batch. A zone is pending until it has no step left. */
  private async loadPending(): Promise<void> {
    const seen = new Set<string>();
    let force: boolean | undefined;
    const plan = (): Entry[] => {
      const arrivals = [...this.pending].filter(([zone]) => !seen.has(zone));
      if (arrivals.length === 0) return [];
      const steps = askDatabase(this.options.db, (loaded) =>
        arrivals.map(([zone, offered]) => ({ zone, ...this.backlog.next(zone, offered, loaded) })),
      );
      for (const { zone, entries } of steps) entries.length > 0 ? seen.add(zone) : this.pending.delete(zone);
      force ??= steps.find(({ entries }) => entries.length > 0)?.force;
      return steps.flatMap((step) => (step.force === force ? step.entries : []));
    };
    const entries = plan();
    if (entries.length > 0) await this.load(entries, Boolean(force), plan);
  }

  /** While the batch runs, it is given whatever `more` returns. Its report tells which of those it took. */
  private async load(entries: Entry[], force: boolean, more?: () => Entry[]): Promise<void> {
    const { archive } = this;
    const sent = new Map<string, Entry>();
    const fileOf = (entry: Entry): Batch['files'][number] => {
      const name = archive.pathOf(entry);
      sent.set(name, entry);
      return { name, path: archive.locate(entry), zone: entry.zone, date: entry.day };
    };
    // A zone's files of one day are in order already, and the sort keeps that.
    const filesOf = (some: Entry[]) => some.toSorted((a, b) => Date.parse(a.day) - Date.parse(b.day)).map(fileOf);
    const { signal, onNotice: _onNotice, ...options } = { ...this.options, force };
    if (signal?.aborted) throw stopped();
    if (this.reports.length > 0 && options.strategy === 'pages') options.strategy = 'bulk';
    // After an error the zones wait for the next batch, which meets the same error if it lasts.
    const timer = more && setInterval(() => orUndefined(() => this.thread.send('add', filesOf(more()))), GATHER_MS);
    const report = await this.thread.call('load', { files: filesOf(entries), options }).finally(() => {
      clearInterval(timer);
      this.progress = null;
    });
    this.reports.push(report);
    for (const input of report.inputs) {
      this.backlog.record(sent.get(input.source) as Entry, input, force);
      const part = archive.unchecked.get(input.source)?.part;
      if (part && input.status !== 'failed') await part.seal().then(() => archive.add(part));
    }
  }

  /** Until `wake`, or until the time is up. */
  private rest(ms?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = ms === undefined ? undefined : setTimeout(resolve, ms);
      this.wake = () => resolve(clearTimeout(timer));
    });
  }
}
