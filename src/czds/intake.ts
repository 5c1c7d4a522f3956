// Takes whole downloads into the folder, and remembers those that were bad on the server.
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { Part, Version } from '../download/part.js';
import { Transient, Unavailable } from '../download/retry.js';
import { codeOf, messageOf, ZoneloadError } from '../shared/errors.js';
import type { Archive } from './archive.js';
import { beginsAsZone, checkZoneFile } from './check.js';
import type { Entry } from './ledger.js';

/** A smaller file is checked in a few hundredths of a second. */
const MIN_DEFERRED_BYTES = 2_000_000;

export class Intake {
  /** A load inflates the whole file and checks it as it goes. So a large file of these zones is left for it to check. */
  willLoad: (zone: string) => boolean = () => false;

  constructor(
    readonly archive: Archive,
    private readonly options: { force?: boolean; signal?: AbortSignal },
  ) {}

  /** Takes the downloads that an earlier run received whole, and removes those that cannot be finished. */
  async acceptLeftovers(): Promise<void> {
    for (const part of this.archive.leftovers) {
      // One that cannot be taken is downloaded again.
      if (part.isWhole) await this.accept(part).catch((error) => codeOf(error) === 'aborted' && Promise.reject(error));
      else if (!part.isResumable) part.remove();
    }
  }

  async accept(part: Part): Promise<Entry> {
    // The disk works beside the check or the load. Whoever gives the file its name waits for it, and meets any error.
    part.seal().catch(() => {});
    const { name: zone, path } = part;
    const defers = part.isWhole && part.bytes >= MIN_DEFERRED_BYTES && this.willLoad(zone);
    return (defers && beginsAsZone(path, zone) && this.archive.reserve(part)) || this.check(part);
  }

  /** Gives a part its name if it is sound. Throws a Transient if it is worth another download. */
  async check(part: Part): Promise<Entry> {
    try {
      await checkZoneFile(part.path, part.bytes, part.name, this.options.signal).finally(() => part.seal());
    } catch (error) {
      throw codeOf(error) === 'input' ? this.reject(part, error) : error;
    }
    return this.archive.add(part);
  }

  /** ICANN allows one download of a zone a day, so a file that was put aside is not asked for again. */
  refuseKnownBad(zone: string, { modified, size }: Version): void {
    const bad = this.archive.ledger.recall(`bad ${zone}`);
    const isSame = bad?.putAside && bad.modified === modified && bad.size === (size ?? bad.size);
    if (isSame && !this.options.force && existsSync(this.asidePath(zone))) throw this.putAsideError(zone, bad.reason);
  }

  /** Damage may have happened on the way, so it is the server's only when it comes twice. */
  private reject(part: Part, error: unknown): unknown {
    const { name: zone, bytes: size, version } = part;
    const { ledger } = this.archive;
    const earlier = ledger.recall(`bad ${zone}`);
    const isPage = error instanceof Unavailable;
    const isRepeat = earlier?.modified === version.modified && earlier.size === size;
    const putAside = !isPage && (isRepeat || !(error instanceof Transient));
    const reason = messageOf(error);
    // It cannot be downloaded tomorrow, so a person may want to look at it.
    if (putAside) renameSync(part.path, this.asidePath(zone));
    this.archive.discard(part);
    if (!isPage) ledger.note(`bad ${zone}`, { modified: version.modified, size, reason, putAside });
    return putAside ? this.putAsideError(zone, reason) : error;
  }

  private asidePath(zone: string): string {
    return join(this.archive.hidden, `${zone}.refused`);
  }

  private putAsideError(zone: string, reason: string): ZoneloadError {
    const advice = 'It is not downloaded again until it changes, you give --force, or you delete the copy put aside as';
    return new ZoneloadError('input', `${reason}. ${advice} ${this.asidePath(zone)}`);
  }
}
