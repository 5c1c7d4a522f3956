// The folder of downloads: DIR/YYYY-MM-DD/ZONE.txt.gz. All else is in a hidden folder, which a load passes over.

import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { dayOf } from '../download/headers.js';
import { Part, type Version } from '../download/part.js';
import { isDate } from '../shared/days.js';
import { causeOf, codeOf, ZoneloadError } from '../shared/errors.js';
import { syncFolder } from '../shared/safe-write.js';
import { lockState } from '../store/file/state-lock.js';
import { type Entry, Ledger } from './ledger.js';

/** So that the names of a day's revisions sort in the order of their coming. */
const MAX_REVISIONS = 9;

export class Archive {
  readonly ledger: Ledger;
  /** Has the ledger, the lock and unfinished downloads. */
  readonly hidden: string;
  /** The downloads that earlier runs have left, each named for its zone. */
  readonly leftovers: Part[];
  /** Whether there were no files when the run began, so that there is nothing to ask the service about. */
  readonly wasEmpty: boolean;
  /** The files that are in the ledger but still parts, since their checksums are not known to be right. By final path. */
  readonly unchecked = new Map<string, { part: Part; entry: Entry }>();
  /** The folders that have new names. Syncing them for each of a thousand files would hold up the downloads. */
  private readonly written = new Set<string>();
  private readonly unlock = (): void => {};

  /** Takes the folder's lock, until `close`. */
  constructor(readonly dir: string) {
    this.hidden = join(dir, '.zoneload');
    try {
      mkdirSync(this.hidden, { recursive: true });
      const taken = `another fetch is running in ${dir}. Try again when it has ended`;
      this.unlock = lockState(join(this.hidden, 'fetch'), taken);
      this.leftovers = Part.allIn(this.hidden);
      this.wasEmpty = !readdirSync(dir).some(isDate) && !this.leftovers.some(({ isWhole }) => isWhole);
      this.ledger = new Ledger(join(this.hidden, 'ledger'));
    } catch (error) {
      this.unlock();
      throw this.explain(error);
    }
  }

  pathOf(entry: Entry): string {
    return join(this.dir, entry.day, fileNameOf(entry));
  }

  /** Where the file is now. */
  locate(entry: Entry): string {
    const path = this.pathOf(entry);
    return this.unchecked.get(path)?.part.path ?? path;
  }

  /** The file of this version, or a later one of its day, if it is here with its full length. */
  find(zone: string, { modified, size }: Version): Entry | undefined {
    return this.revisions(zone, dayOf(modified)).findLast(
      (known) =>
        (known.modified > modified || (known.modified === modified && known.size === (size ?? known.size))) &&
        this.isPresent(known),
    );
  }

  isPresent(entry: Entry): boolean {
    return statSync(this.locate(entry), { throwIfNoEntry: false })?.size === entry.size;
  }

  /** Whether the file is still the one that the entry was made for. */
  isUnchanged(entry: Entry): boolean {
    return this.isPresent(entry) && trailerOf(this.locate(entry), entry.size) === entry.trailer;
  }

  /** Enters an unchecked download in the ledger, so that it can be loaded. Only the first file of a day is taken so. */
  reserve(part: Part): Entry | undefined {
    const entry = entryOf(part);
    const path = this.pathOf(entry);
    const isSame = (known: Entry): boolean => isDeepStrictEqual(known, entry);
    if (existsSync(path) || !this.revisions(entry.zone, entry.day).every(isSame)) return undefined;
    this.ledger.record(entry);
    this.unchecked.set(path, { part, entry });
    return entry;
  }

  /** Removes a download that proved bad, and the entry that was reserved for it. */
  discard(part: Part): void {
    const entry = this.release(part);
    if (entry && !this.isPresent(entry)) this.ledger.forget([entry]);
    part.remove();
  }

  /** Gives a checked download its final name. That replaces nothing but a damaged copy of the same file. */
  add(part: Part): Entry {
    const fresh = entryOf(part);
    const { day, modified } = fresh;
    const known = this.revisions(fresh.zone, day);
    const isSame = (entry: Entry): boolean => entry.size === fresh.size && entry.trailer === fresh.trailer;
    // A day that returns to an earlier content has a new file all the same.
    const same = known.findLast((entry) => isSame(entry) && (entry === known.at(-1) || entry.modified >= modified));
    const place = (entry: Entry): Entry => {
      // In this order, a kill leaves an entry without a file, which is as good as none.
      this.ledger.record(entry);
      if (entry.own) {
        mkdirSync(dirname(this.pathOf(entry)), { recursive: true });
        renameSync(part.path, this.pathOf(entry));
        this.written.add(dirname(this.pathOf(entry))).add(this.dir);
      } else part.remove();
      this.release(part);
      return entry;
    };
    if (same?.own) return place({ ...same, modified: Math.max(modified, same.modified) });
    const next = Math.max(0, ...known.map(({ revision }) => revision)) + 1;
    for (let revision = same?.revision ?? next; revision <= MAX_REVISIONS; revision++) {
      const entry = { ...fresh, revision };
      if (!existsSync(this.pathOf(entry))) return place(entry);
      if (this.isUnchanged(entry)) return place({ ...entry, own: 0 });
    }
    throw new ZoneloadError('input', `there are ${MAX_REVISIONS} different files of ${day} already. Try tomorrow`);
  }

  /** An error of the file system or the ledger, as the library's. Any other stays as it is. */
  explain(error: unknown): unknown {
    const code = codeOf(error);
    const damaged = `${join(this.hidden, 'ledger')} is damaged. Remove it, and run the same command`;
    if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return new ZoneloadError('storage', damaged);
    if (!/^(E[A-Z]+$|SQLITE_)/.test(code)) return error;
    const advice = /ENOSPC|EDQUOT|EFBIG|FULL|IOERR/.test(code) ? 'Make room, and run the same command' : 'Check --dir';
    return new ZoneloadError('storage', `cannot write in ${this.dir}: ${causeOf(error)}. ${advice}`);
  }

  close(): void {
    try {
      this.written.forEach(syncFolder);
      this.ledger.close();
    } finally {
      this.unlock();
    }
  }

  private release(part: Part): Entry | undefined {
    const [path, held] = [...this.unchecked].find(([, held]) => held.part === part) ?? [];
    if (path) this.unchecked.delete(path);
    return held?.entry;
  }

  private revisions(zone: string, day: string): Entry[] {
    return this.ledger.since(zone, day).filter((entry) => entry.day === day);
  }
}

/** A zone's name has no underscore, which sorts after the dot. */
export function fileNameOf({ zone, revision }: Entry): string {
  return `${zone}${revision > 1 ? `_${revision}` : ''}.txt.gz`;
}

/** Names a file wherever the folder is. */
export function keyOf(entry: Entry): string {
  return `${entry.day}/${fileNameOf(entry)}`;
}

function entryOf({ name: zone, version: { modified }, bytes: size, path }: Part): Entry {
  return { zone, day: dayOf(modified), revision: 1, modified, size, trailer: trailerOf(path, size), own: 1 };
}

function trailerOf(path: string, size: number): string {
  const fd = openSync(path, 'r');
  try {
    const end = Buffer.alloc(8);
    return end.toString('hex', 0, readSync(fd, end, 0, 8, Math.max(0, size - 8)));
  } finally {
    closeSync(fd);
  }
}
