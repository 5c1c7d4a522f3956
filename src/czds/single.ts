// One zone by itself, for a worker. Its folder is laid out and locked as `fetchZones` does it.
import { wrongUsage } from '../shared/options.js';
import { zoneName } from './addresses.js';
import { Archive, keyOf } from './archive.js';
import type { CzdsClient } from './client.js';
import { Download } from './download.js';
import { Intake } from './intake.js';
import { removeFiles } from './keep.js';
import type { Entry } from './ledger.js';
import { notOffered } from './replies.js';
import { Rounds } from './rounds.js';

export interface ZoneFile {
  path: string;
  date: string;
  /** Whether `markLoaded` was last called for this very file. */
  isLoaded: boolean;
  /** Also removes the files that it succeeds. `before` is the day that the zone stood at until then. */
  markLoaded(before: string | null): void;
}

/** Downloads the file on offer. Returns the last file of each day in the folder, with that one at the end. */
export async function downloadZone(client: CzdsClient, name: string, dir: string, force = false): Promise<ZoneFile[]> {
  const zone = zoneName(name) ?? wrongUsage(`"${name}" is not the name of a zone`);
  const archive = new Archive(dir);
  try {
    const intake = new Intake(archive, { force, signal: client.retry.signal });
    await intake.acceptLeftovers();
    const { links } = await client.list();
    const link = links.get(zone);
    if (!link) throw notOffered(archive.ledger.since(zone).length > 0);
    let offered!: Entry;
    await new Rounds(client, links, 1).run([new Download(client, intake, zone, link)], (_, result) => {
      if (result instanceof Error) throw result;
      offered = result;
    });
    const earlier = archive.ledger.since(zone).filter((entry) => entry.day < offered.day && archive.isPresent(entry));
    const loaded = archive.ledger.recall(`loaded ${zone}`);
    return [...new Map([...earlier, offered].map((entry) => [entry.day, entry])).values()].map((entry) => ({
      path: archive.pathOf(entry),
      date: entry.day,
      isLoaded: loaded === keyOf(entry),
      markLoaded: (before) => markLoaded(dir, entry, before),
    }));
  } finally {
    archive.close();
  }
}

/** The files of a day that was refused stay, since they cannot be had again. A day that lacks a file was loaded. */
function markLoaded(dir: string, file: Entry, before: string | null): void {
  const archive = new Archive(dir);
  try {
    const entries = archive.ledger.since(file.zone);
    const earlier = entries.slice(0, entries.map(keyOf).indexOf(keyOf(file)));
    const done = [file.day, before, ...earlier.filter((entry) => !archive.isPresent(entry)).map(({ day }) => day)];
    const spent = earlier.filter(({ day }) => done.includes(day));
    removeFiles(archive, spent);
    archive.ledger.note(`loaded ${file.zone}`, keyOf(file));
  } finally {
    archive.close();
  }
}
