// Removes old files: only those that fetch wrote, that are as it wrote them, and that the database holds.
import { existsSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addDays, today } from '../shared/days.js';
import { orUndefined } from '../shared/errors.js';
import type { Archive } from './archive.js';
import type { Entry } from './ledger.js';
import { askDatabase, type Loaded } from './loaded.js';
import type { FetchSettings } from './settings.js';
import type { FetchReport } from './types.js';

/** Fills in the report's `removed` and `spared`. The files on offer stay, or they would be downloaded again. */
export function removeOld(archive: Archive, days: number, settings: FetchSettings, report: FetchReport): void {
  const offered = new Set(report.files.map(({ path }) => path));
  const old = oldEntries(archive, days).filter(
    (entry) => settings.wants(entry.zone) && !offered.has(archive.pathOf(entry)),
  );
  const ours = old.filter((entry) => entry.own && archive.isUnchanged(entry));
  // Leaving out --db for a day must not cost the files that are waiting for it.
  const usual = archive.ledger.recall('db');
  const db = settings.db ?? (usual !== undefined && existsSync(usual) ? usual : undefined);
  // The loads of a zone that has been removed stay listed as done.
  const lacks = (loaded: Loaded, entry: Entry): boolean =>
    loaded.loadOf(entry)?.outcome !== 'done' || !loaded.zone(entry.zone);
  const spared = new Set(db ? askDatabase(db, (loaded) => ours.filter((entry) => lacks(loaded, entry))) : []);
  const removed = ours.filter((entry) => !spared.has(entry));
  removeFiles(archive, [...removed, ...old.filter((entry) => !existsSync(archive.locate(entry)))]);
  report.removed = removed.map((entry) => archive.pathOf(entry));
  report.spared = [...spared].map((entry) => archive.pathOf(entry));
}

/** With their entries, and any folder that is left empty. */
export function removeFiles(archive: Archive, entries: Entry[]): void {
  for (const entry of entries) rmSync(archive.pathOf(entry), { force: true });
  for (const day of new Set(entries.map((entry) => entry.day))) orUndefined(() => rmdirSync(join(archive.dir, day)));
  archive.ledger.forget(entries);
}

/** Days count back from the newest file, so that neither a wrong clock nor a long outage empties the folder. */
function oldEntries({ ledger }: Archive, days: number): Entry[] {
  const newest = ledger.newestDays();
  const latest = [...newest.values()].sort().at(-1) ?? today();
  const [last] = [latest, today()].sort();
  const gone = new Set(ledger.recall('gone'));
  return ledger.before(addDays(last, 1 - days)).filter(({ zone, day }) => gone.has(zone) || day !== newest.get(zone));
}
