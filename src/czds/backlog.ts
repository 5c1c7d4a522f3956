// Decides which of a zone's files to load next, and which one `force` is for.
import type { LoadOptions } from '../load/types.js';
import type { FailedInput, LoadedInput } from '../shared/report.js';
import { type Archive, keyOf } from './archive.js';
import type { Entry, Refusals } from './ledger.js';
import type { Loaded } from './loaded.js';

export interface Step {
  /** Oldest first. None if the zone needs nothing more in this run. */
  entries: Entry[];
  force: boolean;
}

export class Backlog {
  /** What has become of each file in this run, by its key, in the order of its last try. */
  readonly results = new Map<string, { zone: string; input: LoadedInput | FailedInput }>();
  /** By zone. A file that failed is tried again with other options, or when the zone has changed, as by an undo. */
  readonly refusals: Map<string, Refusals>;
  /** The files that a zone's refusals hold up, for each zone that this run has looked at. */
  readonly waiting = new Map<string, Entry[]>();
  /** The files that have failed since their zone was last looked at. */
  private readonly failed = new Map<string, string[]>();
  /** The keys of the files that were forced, and the zones for which that worked. */
  private readonly forced = new Set<string>();

  constructor(
    private readonly archive: Archive,
    private readonly options: LoadOptions,
  ) {
    this.refusals = new Map(archive.ledger.recall('refused'));
  }

  /** The file on offer is tried in every run, so that trouble is reported for as long as it lasts. */
  next(zone: string, offered: Entry | undefined, loaded: Loaded): Step {
    const waiting = this.lacking(zone, offered, loaded);
    const refused = this.updateRefusals(zone, waiting, loaded);
    const mayForce = this.options.force && !this.forced.has(zone);
    const isDue = (entry: Entry): boolean => {
      const key = keyOf(entry);
      if (!refused.includes(key)) return true;
      return (
        !this.results.has(key) &&
        (!loaded.loadOf(entry) || (!mayForce && offered !== undefined && key === keyOf(offered)))
      );
    };
    const first = waiting.findIndex(isDue);
    // The guards come first: if a later file passes them, the refused one was a bad day, and must not be forced.
    if (!mayForce || (first >= 0 && waiting.length > 1))
      return { entries: first < 0 ? [] : waiting.slice(first), force: false };
    return { entries: waiting.filter((entry) => !this.forced.has(keyOf(entry))).slice(0, 1), force: true };
  }

  record(entry: Entry, result: LoadedInput | FailedInput, force: boolean): void {
    const { zone } = entry;
    const key = keyOf(entry);
    this.results.delete(key);
    this.results.set(key, { zone, input: result });
    if (force) this.forced.add(result.status === 'failed' ? key : zone);
    this.failed.set(zone, result.status === 'failed' ? [...(this.failed.get(zone) ?? []), key] : []);
  }

  /** The file was a damaged download, so what became of it says nothing of the next one under its name. */
  forget(entry: Entry): void {
    this.results.delete(keyOf(entry));
    this.forced.delete(keyOf(entry));
    for (const map of [this.refusals, this.waiting, this.failed]) map.delete(entry.zone);
  }

  /** The files that the database lacks, and that would not take the zone back in time. */
  private lacking(zone: string, offered: Entry | undefined, loaded: Loaded): Entry[] {
    const stored = loaded.zone(zone);
    const day = stored?.date ?? '';
    const isOpen = (entry: Entry): boolean =>
      !['done', 'undone'].includes(loaded.loadOf(entry)?.outcome ?? '') &&
      (this.results.get(keyOf(entry))?.input.status ?? 'failed') === 'failed' &&
      this.archive.isPresent(entry);
    const entries = this.archive.ledger.since(zone, day);
    const lastDone = entries.findLastIndex((entry) => loaded.loadOf(entry)?.outcome === 'done');
    const isFromHere = lastDone >= 0 && loaded.loadOf(entries[lastDone])?.id === stored?.load_id;
    // The guards compare days. So after a load from elsewhere, only the day's last file is surely no earlier than it,
    // and not even that is wanted if the load was made in its place.
    const mayFollow = (entry: Entry, index: number): boolean =>
      entry.day > day ||
      isFromHere ||
      (entries[index + 1]?.day !== day && (loaded.loadOf(entry)?.id ?? Infinity) > (stored?.load_id ?? 0));
    const later = entries.filter((entry, index) => index > lastDone && mayFollow(entry, index) && isOpen(entry));
    // A service that has gone back to an earlier day is left to the guards, which will report it.
    return later.length === 0 && offered && offered.day < day && isOpen(offered) ? [offered] : later;
  }

  /** Returns the keys of the files that have failed against the zone as it is now. */
  private updateRefusals(zone: string, waiting: Entry[], loaded: Loaded): string[] {
    const { strict, origin, select, mode, encoding } = this.options;
    const against = [loaded.zone(zone)?.load_id, strict || undefined, origin, select, mode, encoding].join();
    const earlier = this.refusals.get(zone);
    const known = new Set([...(earlier?.against === against ? earlier.files : []), ...(this.failed.get(zone) ?? [])]);
    const files = waiting.map(keyOf).filter((key) => known.has(key));
    this.failed.delete(zone);
    this.waiting.set(zone, waiting);
    if (files.length > 0) this.refusals.set(zone, { against, files });
    else this.refusals.delete(zone);
    return files;
  }
}
