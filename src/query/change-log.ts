// Which parts of the log a question about changes reads, in what order, and what their states mean.

import { hasHosts, isPresent } from '../store/format/state.js';
import { type LogPart, partsByDay } from '../store/read/changes.js';
import { dateOfLoad } from '../store/read/loads.js';
import { hostsFinder } from '../store/read/nameservers.js';
import { repairedMeanwhile, type ZoneView } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import type { Paged } from './question.js';
import { byKey, type Key } from './rows.js';
import { daysOf } from './scope.js';
import type { Change, ChangeSelection } from './types.js';

/** The parts from the one that has `after`, each with the name after which its changes are wanted. */
export function* partsOf(
  reader: Reader,
  zones: ZoneView[],
  options: ChangeSelection & Paged & { newestFirst?: boolean },
): Generator<[part: LogPart, after: string]> {
  const { after, isShard, newestFirst } = options;
  const isSpan = options.since !== undefined || options.until !== undefined;
  const keyOf = ({ date, load, zone }: LogPart): Key => {
    // A shard's order must not depend on which database has a zone.
    if (isShard) return [date, zone.name, load];
    if (newestFirst) return [-Date.parse(date), -load, zone.name];
    return isSpan ? [date, load, zone.id] : [load, zone.name];
  };
  const inOrder = byKey(keyOf);
  const partOf = (zone: ZoneView, load: number): LogPart => ({ date: dateOfLoad(reader, load), load, zone });
  const lastZone = zones.find((zone) => zone.name === after?.zone);
  const last = after && lastZone && partOf(lastZone, after.load_id as number);
  if (after && !last?.date) throw repairedMeanwhile(after.zone);
  const { since, until } = daysOf(reader, options);
  const [start, end] = newestFirst ? [until, since] : [since, until];
  const from = last && last.date >= since && last.date <= until ? last.date : start;
  const groups = isSpan
    ? partsByDay(reader, zones, from, end, newestFirst)
    : [zones.map((zone) => partOf(zone, zone.load_id))];
  for (const parts of groups) {
    for (const part of parts.sort(inOrder)) {
      const order = last ? inOrder(part, last) : 1;
      if (order >= 0) yield [part, order === 0 ? (after?.domain as string) : ''];
    }
  }
}

export function kindOf(prior: number, state: number): Change['change'] {
  return isPresent(prior) ? (isPresent(state) ? 'moved' : 'dropped') : 'added';
}

/** From a state to its nameservers, or to null if it has none. */
export function storedHostsFinder(reader: Reader): (state: number) => string[] | null {
  const hostsOf = hostsFinder(reader);
  return (state) => (hasHosts(state) ? hostsOf(state) : null);
}
