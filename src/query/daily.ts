import { loadsUpTo } from '../store/read/past.js';
import { checkCount, type Reader } from '../store/read/reader.js';
import { askEach, lastOf } from './merge.js';
import { SCOPE, SPAN } from './options.js';
import type { Paged, Question } from './question.js';
import { byKey } from './rows.js';
import { daysOf, zonesInScope } from './scope.js';
import type { DailyOptions, Day } from './types.js';

/** A day's changes, with the amount by which the total rose in place of the total. */
type DayStep = Omit<Day, 'total'> & { growth: number };

const OPTIONS = { ...SPAN, ...SCOPE };

const DAY_STEPS: Question<DailyOptions> = {
  options: OPTIONS,
  answer: (reader, options) =>
    reader.answerOnce(() => {
      // It throws if the days have been pruned.
      daysOf(reader, options);
      return daySteps(reader, options);
    }),
};

/** The oldest first. `limit` keeps the latest days. */
export const DAILY: Question<DailyOptions> = {
  options: OPTIONS,
  answer: (reader, options) =>
    reader.answerOnce(() => sumDays(daySteps(reader, options), { ...daysOf(reader, options), limit: options.limit })),
  columns: () => ['date', 'added', 'dropped', 'moved', 'total'],
  shards: {
    requests: { days: DAY_STEPS },
    async whole(shards, { since, until, limit }) {
      const steps = await askEach<DayStep[]>(shards, 'days', { since, until });
      return sumDays(steps.flat(), { since: since ?? lastOf(shards.map(({ pruned }) => pruned)), until, limit });
    },
  },
};

/** Of all days, in no set order. It reads only counts that the loads have kept. */
function daySteps(reader: Reader, { zone, versions }: DailyOptions & Paged): DayStep[] {
  const days = new Map<string, DayStep>();
  const on = (date: string): DayStep =>
    days.get(date) ?? (days.set(date, { date, added: 0, dropped: 0, moved: 0, growth: 0 }).get(date) as DayStep);
  for (const view of zonesInScope(reader, { zone, versions })) {
    let [domains, latest] = [0, ''];
    for (const load of loadsUpTo(reader, view)) {
      const day = on(load.date);
      for (const kind of ['added', 'dropped', 'moved'] as const) day[kind] += load[kind];
      // As for `asOf`, a load that is dated before an earlier one counts towards the total only from that one's day.
      if (load.date > latest) latest = load.date;
      on(latest).growth += load.domains - domains;
      domains = load.domains;
    }
  }
  return [...days.values()];
}

/** Joins the steps of the same day, and keeps a running total. */
function sumDays(steps: DayStep[], { since = '', until, limit }: DailyOptions): Day[] {
  const days: Day[] = [];
  let total = 0;
  for (const { date, added, dropped, moved, growth } of steps.toSorted(byKey((step) => [step.date]))) {
    total += growth;
    if (date < since || date > (until ?? date)) continue;
    const same = days.at(-1)?.date === date ? (days.pop() as Day) : { added: 0, dropped: 0, moved: 0 };
    days.push({ date, added: added + same.added, dropped: dropped + same.dropped, moved: moved + same.moved, total });
  }
  return days.slice(Math.max(0, days.length - checkCount('--limit', limit ?? days.length)));
}
