// What the command needs to know to explain an answer that is empty or old. The library does not publish it.

import { lastChangeDate } from '../store/read/changes.js';
import type { Reader } from '../store/read/reader.js';
import { prunedBefore, zoneLoads } from '../store/read/timeline.js';
import { countChanges } from './changes.js';
import { allOf, lastOf } from './merge.js';
import { SCOPE } from './options.js';
import type { Question } from './question.js';
import { newestDay } from './scope.js';
import type { Day, Scope } from './types.js';

/** The days that the history reaches from and to. */
export interface Extent {
  /** The day that `prune` was last given. */
  pruned?: string;
  latest?: string;
  /** If the zones' last loads changed nothing, though they were not their first: a day for `since` that looks further back. */
  beforeRepeat?: string;
}

export const EXTENT: Question<Scope> = {
  options: { zone: SCOPE.zone },
  answer: (reader, { zone }) =>
    reader.answerOnce(() => ({
      pruned: prunedBefore(reader) ?? undefined,
      latest: newestDay(reader),
      beforeRepeat: dayBeforeRepeat(reader, zone),
    })),
  route: false,
  shards: {
    requests: {},
    async whole(shards): Promise<Extent> {
      // An older worker does not say its latest day, but lists them all.
      const days = await allOf(
        shards.map(async ({ latestDay, pruned, ask }) =>
          latestDay !== undefined ? [latestDay] : [pruned, ...(await ask<Day[]>('days', {})).map(({ date }) => date)],
        ),
      );
      return { pruned: lastOf(shards.map(({ pruned }) => pruned)), latest: lastOf(days.flat()) };
    },
  },
};

function dayBeforeRepeat(reader: Reader, only: string | undefined): string | undefined {
  if (countChanges(reader, { zone: only, limit: 1 }) > 0) return undefined;
  const zones = reader.zones(only);
  const changed = lastChangeDate(reader, only === undefined ? undefined : zones[0]);
  const day = changed ?? zones.find((zone) => zoneLoads(reader, zone).length > 1)?.date;
  return day ? lastOf([day, prunedBefore(reader)]) : undefined;
}
