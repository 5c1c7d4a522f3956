// Which zones are in trouble, and what to do about each.

import { addDays, daysBetween, today } from '../shared/days.js';
import { ZoneloadError } from '../shared/errors.js';
import type { Problem } from '../shared/problem.js';
import { plural } from '../shared/text.js';
import { type LateLoad, lateLoads, readProblems } from '../store/read/problems.js';
import { checkCount, type Reader } from '../store/read/reader.js';
import { type ZoneDate, zoneDates } from '../store/read/snapshot-zones.js';
import { tryZoneName } from '../zone/name.js';
import { askEach, lastOf } from './merge.js';
import { SCOPE } from './options.js';
import type { Question } from './question.js';
import { byKey, firstRows } from './rows.js';
import type { StatusOptions } from './types.js';

/** A snapshot zone is behind when it is older than the newest by more days than this. */
const MAX_LAG_DAYS = 2;

/** What one database knows. Whether a zone is behind depends on the other shards too. */
interface Facts {
  problems: Problem[];
  zones: ZoneDate[];
  late: LateLoad[];
}

/** Why an answer may be old, or may disagree with another. */
export type Caveats = Pick<Facts, 'problems' | 'late'>;

const FACTS: Question<{ late?: boolean }> = {
  options: { late: { type: 'flag', help: 'also list the loads that came late' } },
  answer: (reader, { late }) => factsOf(reader, late),
};

export const STATUS: Question<StatusOptions> = {
  options: {
    maxAge: {
      type: 'count',
      value: 'days',
      label: 'Greatest age',
      help: 'also list zones that are more days old than this',
    },
    ...SCOPE,
  },
  answer: status,
  columns: () => ['zone', 'problem', 'date', 'source', 'reason', 'cure'],
  plain: () => ['zone'],
  shards: {
    requests: { statusFacts: FACTS },
    asksAll: true,
    whole: async (shards, options) => judge(await askEach<Facts>(shards, 'statusFacts', {}), options),
  },
};

export const CAVEATS: Question<{ late?: boolean }> = {
  options: FACTS.options,
  answer: (reader, { late }) => caveatsOf([factsOf(reader, late)]),
  route: false,
  shards: {
    requests: {},
    whole: async (shards, options) => caveatsOf(await askEach<Facts>(shards, 'statusFacts', options)),
  },
};

/** By zone, and then the inputs that have none. */
export function status(reader: Reader, options: StatusOptions = {}): Problem[] {
  return judge([factsOf(reader)], options);
}

function factsOf(reader: Reader, late = false): Facts {
  return reader.answerOnce(() => ({
    problems: readProblems(reader),
    zones: zoneDates(reader),
    late: late ? lateLoads(reader) : [],
  }));
}

function caveatsOf(facts: Facts[]): Caveats {
  return { problems: judge(facts, {}), late: facts.flatMap(({ late }) => late) };
}

function judge(facts: Facts[], { zone: asked, maxAge, limit }: StatusOptions): Problem[] {
  const zones = facts.flatMap((each) => each.zones);
  const byZone = new Map<string, Problem>();
  const inputs: Problem[] = [];
  for (const found of facts.flatMap(({ problems }) => problems)) {
    const first = byZone.get(found.zone ?? '');
    if (found.zone === null) inputs.push(found);
    else if (!first) byZone.set(found.zone, found);
    else [first.reason, first.cure] = [`${first.reason}. Also, ${found.reason}`, `${first.cure}. ${found.cure}`];
  }
  for (const found of behind(zones, maxAge)) if (!byZone.has(found.zone)) byZone.set(found.zone, found);
  const only = asked === undefined ? undefined : (tryZoneName(asked) ?? '');
  if (only !== undefined && !byZone.has(only) && !zones.some(([name]) => name === only))
    throw new ZoneloadError('query', `the zone "${asked}" has not been loaded. "zoneload stats" lists the zones`);
  const rows = [...[...byZone.values()].sort(byKey(({ zone }) => [zone as string])), ...inputs];
  return firstRows(only === undefined ? rows : rows.filter(({ zone }) => zone === only), limit);
}

/** A list need not have every ending every day, so where there are only lists, only the clock judges, and only the newest. */
function behind(zones: ZoneDate[], maxAge: number | undefined): (Problem & { zone: string })[] {
  if (maxAge !== undefined) checkCount('--max-age', maxAge);
  const snapshots = zones.filter(([, , isSnapshot]) => isSnapshot);
  const dates = (snapshots.length > 0 ? snapshots : zones).map(([, date]) => date);
  const now = today();
  const tomorrow = addDays(now, 1);
  // One zone with a mistyped year must not put all the others behind.
  const newest = lastOf(dates.filter((date) => date <= tomorrow)) ?? lastOf(dates) ?? now;
  const judged = snapshots.length > 0 ? snapshots : zones.filter(([, date]) => date === newest);
  return judged.flatMap(([zone, date]) => {
    if (date >= newest && maxAge === undefined) return [];
    const [lag, age] = [daysBetween(date, newest), daysBetween(date, now)];
    if (lag <= MAX_LAG_DAYS && age <= (maxAge ?? age)) return [];
    const old = lag > MAX_LAG_DAYS ? `${plural(lag, 'day')} older than the newest zone` : `${plural(age, 'day')} old`;
    const cure = 'Load the days that it lacks, in order. If it is no longer wanted, "zoneload remove" deletes it';
    return { zone, problem: 'behind', date, source: null, reason: `its last load, of ${date}, is ${old}`, cure };
  });
}
