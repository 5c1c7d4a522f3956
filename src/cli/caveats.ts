// Says on stderr why an answer may be old, or may disagree with another.

import type { ShardedDatabase, ZoneDatabase } from '../query/database.js';
import type { Caveats } from '../query/status.js';
import type { Problem } from '../query/types.js';
import { daysBetween, today } from '../shared/days.js';
import { ZoneloadError } from '../shared/errors.js';
import { plural } from '../shared/text.js';
import { tryZoneName } from '../zone/name.js';
import type { Layout } from './answers.js';
import type { QuestionFlags } from './question-flags.js';
import { warn } from './terminal.js';

export type Source = ZoneDatabase | ShardedDatabase;

export interface Explaining<Row> extends Pick<Layout<Row>, 'sees'> {
  /** May say more on stderr, once the answer has been shown. */
  explain?(source: Source, count: number): unknown;
}

const MAX_NAMED = 3;
const WHY: Record<Problem['problem'], string> = {
  unfinished: 'a later load has not finished',
  refused: 'its last load was refused',
  failed: 'its last load failed',
  behind: 'it has fallen behind',
  expired: 'access to it has expired',
  unchanged: 'its file has stopped changing',
  download: 'its last download failed',
};

export async function tellCaveats(source: Source, flags: QuestionFlags): Promise<void> {
  const { zone, about, asOf, until = asOf, showsTotals } = flags;
  const zones = about ? [...about] : zone === undefined ? undefined : [tryZoneName(zone)];
  if (zones?.length === 0) return;
  const isAsked = (row: { zone: string | null }): boolean => zones?.includes(row.zone as string) ?? true;
  const { problems, late } = await caveatsOf(source, asOf !== undefined || showsTotals === true);
  const old = problems.filter((row) => isAsked(row) && row.date !== null && (until === undefined || row.date < until));
  tellAge(old.sort((a, b) => daysBetween(b.date as string, a.date as string)));
  const since = flags.since === 'latest' ? today() : (flags.since ?? (showsTotals ? '' : asOf) ?? '');
  const [first] = late.filter((load) => isAsked(load) && load.date <= (until ?? load.date) && load.reached > since);
  if (!first) return;
  warn(
    `a list dated ${first.date} was loaded late, after ${first.reached}. Changes and history have its names as added on ` +
      `${first.date}, but --as-of and daily totals follow the order of the loads, and have them only from ${first.reached}`,
  );
}

/** The answer has been given, and stands even if this cannot be had, as from a worker of an earlier release. */
async function caveatsOf(source: Source, late: boolean): Promise<Caveats> {
  try {
    return await source.caveats({ late });
  } catch (error) {
    if (error instanceof ZoneloadError) return { problems: [], late: [] };
    throw error;
  }
}

/** `problems` has the oldest first. */
function tellAge(problems: Problem[]): void {
  const named = problems.slice(0, MAX_NAMED).map(({ zone, date, problem }) => {
    const days = daysBetween(date as string, today());
    return `for ${zone} is as of ${date}${days > 0 ? `, ${plural(days, 'day')} ago` : ''}: ${WHY[problem]}`;
  });
  const more =
    problems.length > MAX_NAMED ? `; and so on, for ${plural(problems.length - MAX_NAMED, 'more zone')}` : '';
  if (named.length > 0) warn(`the answer ${named.join('; that ')}${more}. See "zoneload status"`);
}

/** With no --since or --until, an answer is about each zone's last load, which may have changed nothing or be old. */
export function explainLastLoads({ zone, since, until }: QuestionFlags): Explaining<{ date: string }> {
  if ((since ?? until) !== undefined) return {};
  let oldest: string | undefined;
  return {
    sees({ date }) {
      if (oldest === undefined || date < oldest) oldest = date;
    },
    async explain(source, count) {
      if (count > 0 && oldest === undefined) return;
      const { latest, beforeRepeat: day } = await source.extent({ zone });
      if (count === 0 && day)
        warn(`the last load changed nothing, as when a file is loaded twice. To look further back, add --since ${day}`);
      const old = `this repeats old changes, from ${oldest}, in zones that have no load dated ${latest}`;
      if (oldest && latest && oldest < latest) warn(`${old}. For only that day's, add --since latest`);
    },
  };
}
