// The trouble that fails no download: how it is found, what a run says of it, and the notes that `status` shows.

import { addDays, daysBetween, today } from '../shared/days.js';
import { formatNumber, plural } from '../shared/text.js';
import { updateNotes, type ZoneNote } from '../store/notes.js';
import { keyOf } from './archive.js';
import type { Backlog } from './backlog.js';
import type { Downloads } from './downloads.js';
import { WARNING_DAYS } from './expiry.js';
import type { Ledger } from './ledger.js';
import { askDatabase } from './loaded.js';
import { WEBSITE } from './replies.js';
import type { DatedZone, FetchedFile, FetchReport } from './types.js';

/** Each zone is published daily, so a file that is older than this has stopped changing. */
const MAX_AGE_DAYS = 2;
const MAX_NAMED = 20;

/** Age counts from the folder's newest day, plus the time since that day first came. So one zone alone is judged too. */
export function findUnchanged(files: FetchedFile[], days: Map<string, string>, ledger: Ledger): DatedZone[] {
  const day = [...days.values()].sort().at(-1);
  if (day === undefined) return [];
  const noted = ledger.recall('newest');
  const newest = noted?.day === day ? noted : { day, seenOn: today() };
  ledger.note('newest', newest);
  const oldest = addDays(day, Math.max(0, daysBetween(newest.seenOn, today())) - MAX_AGE_DAYS);
  return files.filter(({ date }) => date < oldest).map(({ zone, date }) => ({ zone, date }));
}

/** A few lines, however many zones there are. */
export function* warningsOf({ unchanged, expiring }: FetchReport, backlog: Backlog | undefined): Generator<string> {
  const list = (zones: DatedZone[], word: string, max = Infinity): string => {
    const named = zones.slice(0, max).map(({ zone, date }) => `${zone} (${word} ${date})`);
    return named.join(', ') + (zones.length > max ? ` and ${formatNumber(zones.length - max)} more` : '');
  };
  const held = [...(backlog?.waiting ?? [])].flatMap(([zone, entries]) => {
    const last = entries.length > 0 ? backlog?.results.get(keyOf(entries[entries.length - 1]))?.input : undefined;
    return last?.status === 'failed' && last.error.code === 'refused' ? { zone, date: entries[0].day } : [];
  });
  if (held.length > 0)
    yield `refused files are waiting: ${list(held, 'since', MAX_NAMED)}. If a zone's first is true, run this command with that zone's name and --force. The days after it then follow`;
  if (unchanged.length > 0)
    yield `the service's file has stopped changing for ${plural(unchanged.length, 'zone')}: ${list(unchanged, 'last dated')}. Ask the registry, or leave a zone out with --exclude`;
  if (expiring.length > 0)
    yield `access to ${plural(expiring.length, 'zone')} expires within ${WARNING_DAYS} days: ${list(expiring, 'on', MAX_NAMED)}. Extend it at ${WEBSITE}`;
}

/** Replaces the notes on the zones that this run was for. `days` has the day of each zone's newest file. */
export function writeNotes(db: string, downloads: Downloads, report: FetchReport, days: Map<string, string>): void {
  const { settings } = downloads;
  const note = (zone: string, kind: ZoneNote['kind'], reason: string, cure: string): ZoneNote => {
    return { zone, kind, date: days.get(zone) ?? today(), reason, cure };
  };
  const failed = (zone: string, reason: string): ZoneNote =>
    note(zone, 'download', `its download failed: ${reason}`, 'Run fetch again');
  const orLeave = (zone: string): string => `or leave the zone out with: fetch --exclude ${zone}`;
  // Without the list, no zone could be downloaded.
  const unlisted = downloads.chosen
    ? []
    : [...days.keys()].filter((zone) => settings.wants(zone) && !downloads.gone.includes(zone));
  const gone = 'it is no longer offered, so access may have expired';
  const ofStored = [
    ...report.expired.map((zone) => note(zone, 'expired', gone, `Request it again at ${WEBSITE}, ${orLeave(zone)}`)),
    ...report.unchanged.map(({ zone, date }) =>
      note(zone, 'unchanged', `its file has not changed since ${date}`, `Ask its registry, ${orLeave(zone)}`),
    ),
    ...unlisted.map((zone) => failed(zone, downloads.failures[0].message)),
  ];
  const notes = [
    ...(ofStored.length > 0 ? askDatabase(db, (loaded) => ofStored.filter(({ zone }) => loaded.zone(zone))) : []),
    ...downloads.failures.flatMap(({ zone, message, detail = message }) =>
      zone !== null && downloads.chosen?.has(zone) && !downloads.files.has(zone) ? failed(zone, detail) : [],
    ),
  ];
  const isOthers = ({ zone }: ZoneNote): boolean => !settings.wants(zone) && !settings.exclude.includes(zone);
  updateNotes(db, (old) => [...old.filter(isOthers), ...notes]);
}
