// Takes zones through a few downloads at once. It waits while the service is down, and goes round the failed ones again.
import { Transient, TryLater, Unavailable } from '../download/retry.js';
import { backoff, pause } from '../shared/waiting.js';
import type { CzdsClient } from './client.js';
import { type Download, head } from './download.js';
import type { Entry } from './ledger.js';

/** After this many failures in a row, each zone gets one try until one succeeds. */
const MAX_FAILED_IN_ROW = 8;
/** The pause before a further round is the backoff after this many failures. */
const PAUSE_STEP = 6;

export class Rounds {
  readonly active = new Set<Download>();
  /** The zones that have run out of tries without an answer. */
  private readonly unanswered = new Set<string>();
  private probes = 0;
  private failedInRow = 0;
  /** Set when the service has stayed down for as long as it may. The remaining zones then fail without a try. */
  private givenUp: TryLater | undefined;

  /** Any of the `links` may be asked about, to tell an outage from one zone's trouble. */
  constructor(
    private readonly client: CzdsClient,
    private readonly links: Map<string, URL>,
    private readonly parallel: number,
  ) {}

  /** `ended` hears once of each download. What it throws ends the run. */
  async run(all: Download[], ended: (download: Download, result: Entry | Error) => void): Promise<void> {
    const { outage, signal } = this.client.retry;
    for (let round = all; round.length > 0; ) {
      const failed = new Map<Download, TryLater>();
      const queue = round.values();
      const work = async (): Promise<void> => {
        for (const download of queue) {
          const result = this.givenUp ?? (await this.download(download, all.length));
          if (result instanceof TryLater && result.last) failed.set(download, result);
          else ended(download, result);
        }
      };
      const ends = await Promise.allSettled(Array.from({ length: this.parallel }, work));
      for (const end of ends) if (end.status === 'rejected') throw end.reason;
      const isWorthAnother = (round === all || failed.size < round.length) && outage.maxMinutes > 0 && !this.givenUp;
      if (!isWorthAnother) for (const [download, error] of failed) ended(download, error);
      round = isWorthAnother ? [...failed.keys()] : [];
      this.failedInRow = 0;
      if (round.length > 0) await pause(backoff(PAUSE_STEP), signal);
    }
  }

  private async download(download: Download, wanted: number): Promise<Entry | Error> {
    const { zone } = download;
    const { retry } = this.client;
    let isAllDown = false;
    const isDown = async (): Promise<boolean> => {
      this.unanswered.add(zone);
      isAllDown = await this.isAnotherUnavailable();
      // A service may answer HEAD, and yet send no files.
      return isAllDown || this.unanswered.size > Math.max(1, wanted / 2);
    };
    const onRetry = (reason: string, waitMs: number): void => retry.onRetry?.(`${zone}: ${reason}`, waitMs);
    const retries = this.failedInRow < MAX_FAILED_IN_ROW ? retry.retries : 0;
    this.active.add(download);
    try {
      const entry = await download.run({ ...retry, retries, isDown, onRetry });
      this.unanswered.delete(zone);
      this.failedInRow = 0;
      return entry;
    } catch (error) {
      if (error instanceof TryLater && error.last instanceof Unavailable) {
        this.failedInRow++;
        if (isAllDown) this.givenUp = error;
      }
      return error as Error;
    } finally {
      this.active.delete(download);
    }
  }

  /** Asks about a different zone each time, since that one may be dead too. With no other, this one speaks for the service. */
  private async isAnotherUnavailable(): Promise<boolean> {
    const others = [...this.links].flatMap(([zone, link]) => (this.unanswered.has(zone) ? [] : link)).reverse();
    if (others.length === 0) return true;
    const result = await head(this.client, others[this.probes++ % others.length]).catch((error) => error);
    return result instanceof Transient || result instanceof TryLater;
  }
}
