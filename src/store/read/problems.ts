// What has gone wrong with a database's zones and inputs, and is not mended yet. Call these inside `reader.answer`.
import { memoize } from '../../shared/memoize.js';
import type { Problem } from '../../shared/problem.js';
import { isBeingLoaded } from '../file/lock.js';
import { isFormat1 } from '../format/format1.js';
import { UNFINISHED, type ZoneRow } from '../format/schema.js';
import { type FailureRow, openFailures } from './failures.js';
import type { Reader } from './reader.js';

/** A failure that belongs to no stored zone is forgotten once the database has gone on by this many days. */
const REMEMBERED_DAYS = 7;
/** The finished load that ran last, and the one with the latest date. Left to itself, SQLite would sort all loads. */
const LAST_AND_LATEST = `SELECT id, date(date, '-${REMEMBERED_DAYS} days') AS since FROM zl_loads WHERE id IN (
  (SELECT id FROM zl_loads WHERE status = 'done' ORDER BY id DESC LIMIT 1),
  (SELECT id FROM zl_loads INDEXED BY zl_loads_by_date WHERE status = 'done' ORDER BY date DESC LIMIT 1))`;
const DAY_IN_NAME = /(?:19|20)\d\d(?:[-_./\\]?\d\d){2}\d*/g;

/** A load that added names to a zone under a date before the one that the zone had reached. */
export interface LateLoad {
  zone: string;
  date: string;
  reached: string;
}

export interface ZoneNote {
  zone: string;
  /** Access to the zone has ended, its file has stopped changing, or its download failed. A zone has one note of each kind. */
  kind: 'expired' | 'unchanged' | 'download';
  /** The day of the trouble. The note no longer counts once the zone is stored with a later date. */
  date: string;
  reason: string;
  cure: string;
}

/** A zone may have several, the most pressing first. */
export function readProblems(reader: Reader): Problem[] {
  const dateOf = (zone: string | null): string | null => reader.zone(zone ?? '')?.date ?? null;
  const notes = readNotes(reader)
    .filter(({ zone, date }) => (dateOf(zone) ?? '') <= date)
    .map(({ zone, kind, reason, cure }) => ({ zone, problem: kind, source: null, reason, cure }))
    .sort((a, b) => Number(b.problem === 'expired') - Number(a.problem === 'expired'));
  const problems = [...unfinished(reader), ...failed(reader), ...notes];
  return problems.map(({ zone, problem, ...rest }) => ({ zone, problem, date: dateOf(zone), ...rest }));
}

export function readNotes(reader: Reader): ZoneNote[] {
  return reader.hasTable('zl_notes') ? reader.all('SELECT * FROM zl_notes') : [];
}

export function lateLoads(reader: Reader): LateLoad[] {
  const sql = `SELECT z.name AS zone, t.date, t.zone_date AS reached FROM zl_zone_loads t
    CROSS JOIN zl_zones z ON z.id = t.zone_id AND z.load_id > 0 WHERE t.date < t.zone_date AND NOT t.pruned ORDER BY t.date`;
  return isFormat1(reader) ? [] : reader.all(sql);
}

/** A load that is running is no problem. Only the lock tells it from one that was killed. */
function unfinished(reader: Reader): Omit<Problem, 'date'>[] {
  const sql = `SELECT z.name AS zone, source, status, l.date
    FROM (SELECT * FROM zl_loads WHERE ${UNFINISHED}) l LEFT JOIN zl_zones z ON z.pending = l.id`;
  const loads = reader.all<{ zone: string | null; source: string; status: string; date: string }>(sql);
  if (loads[0]?.status === 'running' && isBeingLoaded(reader.db.name)) return [];
  return loads.map(({ zone, source, status, date }) => ({
    zone,
    problem: 'unfinished',
    source,
    reason: `the load of ${date} was ${status === 'running' ? 'killed' : 'interrupted'}`,
    cure: 'Run the same command again, and it resumes',
  }));
}

/** The last failure of each zone, and of each input with no zone. */
function failed(reader: Reader): Omit<Problem, 'date'>[] {
  const stored = memoize((zone: string | null) => (zone === null ? undefined : reader.zone(zone)));
  const isStored = ({ zone }: FailureRow): boolean => stored(zone) !== undefined;
  const ends = reader.all<{ id: number; since: string }>(LAST_AND_LATEST);
  const remembered = openFailures(reader).filter(
    (row) => isStored(row) || !ends.some(({ id, since }) => id > row.after_load && since > row.date),
  );
  const recent = [...new Map(remembered.map((row) => [row.zone ?? `/${seriesOf(row.source)}`, row])).values()];
  const firstOther = recent.reduce((id, row) => (isStored(row) ? id : Math.min(id, row.after_load)), Infinity);
  const loaded = lastLoadsBySeries(reader, firstOther);
  return recent
    .filter((failure) => isStored(failure) || (loaded.get(seriesOf(failure.source)) ?? 0) <= failure.after_load)
    .map((failure) => {
      const { zone, source, outcome, reason } = failure;
      const problem = outcome === 'refused' ? outcome : 'failed';
      return { zone, problem, source, reason, cure: cureOf(failure, stored(zone)) };
    });
}

function cureOf({ stored_load: stored, cure }: FailureRow, zone: ZoneRow | undefined): string {
  // To follow the old advice a second time could take back a good day.
  if (stored && stored !== zone?.load_id)
    return 'The zone has been taken back since. Load the files that it lacks, in order';
  return cure ?? 'Mend the input or get it anew, and load it again';
}

/** The last finished load, after this one, of each series of inputs, and of the folders and archives that they lie in. */
function lastLoadsBySeries(reader: Reader, after: number): Map<string, number> {
  const sql = "SELECT id, source FROM zl_loads WHERE status = 'done' AND id > ? ORDER BY id";
  const last = new Map<string, number>();
  for (const [id, source] of reader.tuples<[number, string]>(sql, after)) {
    const series = seriesOf(source);
    for (const { index } of series.matchAll(/[/\\:]|$/g)) last.set(series.slice(0, index), id);
  }
  return last;
}

/** An input's name without the days in it. */
function seriesOf(source: string): string {
  return source.replace(DAY_IN_NAME, '*').replace(/^\.\/|[/\\]+$/g, '');
}
