// The downloads of one run: which zones it takes from the service's list, and what became of each.
import { Transient, TryLater } from '../download/retry.js';
import { ZoneloadError } from '../shared/errors.js';
import { formatNumber } from '../shared/text.js';
import type { CzdsClient, Offer } from './client.js';
import { Download } from './download.js';
import type { Intake } from './intake.js';
import type { Entry } from './ledger.js';
import { notOffered, WEBSITE } from './replies.js';
import { Rounds } from './rounds.js';
import type { FetchSettings } from './settings.js';
import type { FetchedFile, FetchFailure, FetchProgress } from './types.js';

export class Downloads {
  readonly files = new Map<string, FetchedFile>();
  readonly failures: FetchFailure[] = [];
  /** The zones that have had files, and that the service no longer lists. */
  gone: string[];
  /** By zone. Undefined until the list has come. */
  chosen: Map<string, Download> | undefined;
  private rounds: Rounds | undefined;
  private finished = 0;

  constructor(
    readonly client: CzdsClient,
    readonly intake: Intake,
    readonly settings: FetchSettings,
  ) {
    this.gone = intake.archive.ledger.recall('gone') ?? [];
  }

  /** Gets the list, and reports what it lacks. `stored` are the wanted zones that have files. */
  async choose(stored: string[]): Promise<string[]> {
    const offer = await this.client.list().catch((error) => this.fail(null, error));
    if (!offer) return [];
    const { client, intake, settings } = this;
    this.reportMissing(offer, stored);
    for (const part of intake.archive.leftovers) if (!part.isWhole && !offer.links.has(part.name)) part.remove();
    const links = [...offer.links].filter(([zone]) => !settings.exclude.includes(zone));
    const wanted = links.filter(([zone]) => settings.wants(zone));
    this.rounds = new Rounds(client, new Map(links), settings.parallel);
    this.chosen = new Map(wanted.map(([zone, link]) => [zone, new Download(client, intake, zone, link)]));
    return [...this.chosen.keys()];
  }

  /** `settled` hears once of each of these chosen zones. */
  async run(zones: string[], settled: (zone: string, offered?: Entry) => void): Promise<void> {
    const downloads = zones.map((zone) => this.chosen?.get(zone) as Download);
    await this.rounds?.run(downloads, ({ zone, transfer }, result) => {
      this.finished++;
      if (result instanceof Error) return settled(zone, this.fail(zone, result));
      const path = this.intake.archive.pathOf(result);
      this.files.set(zone, { zone, date: result.day, path, bytes: result.size, downloaded: transfer.received > 0 });
      settled(zone, result);
    });
  }

  /** Checks the files that no load has proved sound, tells of the bad ones, and returns the zones to download again. */
  async checkRest(onBad: (entry: Entry) => void): Promise<string[]> {
    const { archive } = this.intake;
    const again: string[] = [];
    for (const [path, { part, entry }] of [...archive.unchecked]) {
      await this.intake.check(part).catch((error) => {
        const wasOffered = this.files.get(entry.zone)?.path === path && this.files.delete(entry.zone);
        if (error instanceof Transient && wasOffered && this.client.retry.retries > 0) again.push(entry.zone);
        else this.fail(entry.zone, archive.explain(error));
        onBad(entry);
      });
    }
    this.finished -= again.length;
    return again;
  }

  progress(): Omit<FetchProgress, 'load' | 'seconds'> {
    const chosen = [...(this.chosen?.values() ?? [])];
    return {
      zones: chosen.length,
      finished: this.finished,
      bytes: chosen.reduce((sum, { transfer }) => sum + transfer.received, 0),
      downloads: [...(this.rounds?.active ?? [])].map(({ zone, transfer: { part } }) => ({
        zone,
        bytes: part?.bytes ?? 0,
        totalBytes: part?.version.size ?? null,
      })),
    };
  }

  private reportMissing({ links, malformed }: Offer, stored: string[]): void {
    const { zones, wants } = this.settings;
    const isNamed = zones.length > 0;
    const missing = (isNamed ? zones.filter(wants) : stored).filter((zone) => !links.has(zone));
    for (const zone of missing)
      if (isNamed || !this.gone.includes(zone)) this.fail(zone, notOffered(stored.includes(zone)));
    const lost = missing.filter((zone) => stored.includes(zone));
    this.gone = [...new Set([...this.gone, ...lost])].filter((zone) => !links.has(zone)).sort();
    if (isNamed) return;
    const report = (message: string): undefined => this.fail(null, new ZoneloadError('input', message));
    if (malformed > 0)
      report(`${formatNumber(malformed)} of the entries in the list of zones named no zone, and were passed over`);
    else if (links.size === 0) report(`the service offers this account no zones. Request access at ${WEBSITE}`);
  }

  private fail(zone: string | null, error: unknown): undefined {
    if (!(error instanceof ZoneloadError) || error.code === 'aborted' || error.code === 'usage') throw error;
    const detail = error instanceof TryLater ? `${error.message}. Run the same command later` : error.message;
    this.failures.push({ zone, code: error.code, message: zone === null ? detail : `${zone}: ${detail}`, detail });
  }
}
