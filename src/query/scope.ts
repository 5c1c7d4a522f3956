// Which zones a question is about, at which time.

import { checkDay } from '../shared/days.js';
import { ZoneloadError } from '../shared/errors.js';
import { latestDay } from '../store/read/log.js';
import { type ZoneView, zoneAfter, zoneAtVersion } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { prunedBefore, zoneLoads } from '../store/read/timeline.js';
import type { Paged } from './question.js';
import type { AsOf, Scope, Span } from './types.js';

export const LAST_DAY = '9999-12-31';

type ZonesAsOf = { zones: ZoneView[]; firstDay?: string };

/** In name order. As of a day, a zone that had not been loaded yet is left out. */
export function zonesInScope(reader: Reader, { zone, asOf, versions }: Scope & AsOf & Paged): ZoneView[] {
  if (versions) return versions.map((version) => zoneAtVersion(reader, version));
  if (asOf === undefined) return reader.zones(zone);
  const { zones, firstDay } = zonesAsOf(reader, zone, asOf);
  if (zones.length === 0) throw tooEarly(asOf, firstDay, zone);
  return zones;
}

/**
 * Each zone after the longest run of its loads, from the first, that are all dated on or before the day. If that leaves
 * no zone, `firstDay` is the earliest day that would leave one.
 */
export function zonesAsOf(reader: Reader, only: string | undefined, day: string): ZonesAsOf {
  checkDay('--as-of', day);
  refusePruned(reader, day);
  const zones: ZoneView[] = [];
  let firstDay: string | undefined;
  for (const zone of reader.zones(only)) {
    const loads = zoneLoads(reader, zone);
    const firstLater = loads.findIndex(({ date }) => date > day);
    if (firstLater !== 0) zones.push(zoneAfter(zone, loads, (firstLater < 0 ? loads.length : firstLater) - 1));
    else if (firstDay === undefined || loads[0].date < firstDay) firstDay = loads[0].date;
  }
  return { zones, firstDay };
}

export function tooEarly(day: string, firstDay: string | undefined, zone: string | undefined): ZoneloadError {
  const cure = firstDay === undefined ? 'No zone has been loaded' : `The first day that can be asked is ${firstDay}`;
  return new ZoneloadError('query', `nothing is known of ${zone === undefined ? '' : `${zone} on `}${day}. ${cure}`);
}

export function checkSpan({ since, until }: Span): void {
  if (since !== undefined) checkDay('--since', since, 'latest');
  if (until !== undefined) checkDay('--until', until);
  if (since !== undefined && since !== 'latest' && until !== undefined && since > until)
    throw new ZoneloadError('usage', `--since ${since} is after --until ${until}`);
}

/** Both ends of a span. One that is left open reaches as far as the history does. */
export function daysOf(reader: Reader, span: Span): Required<Span> {
  checkSpan(span);
  const { until = LAST_DAY } = span;
  const since = span.since === 'latest' ? newestDay(reader) : span.since;
  checkSpan({ since, until });
  refusePruned(reader, since ?? until);
  return { since: since ?? prunedBefore(reader) ?? '', until };
}

/** What `latest` means. It is never a day that has been pruned. */
export function newestDay(reader: Reader): string | undefined {
  const [latest, first] = [latestDay(reader), prunedBefore(reader)];
  return latest && first && latest < first ? first : latest;
}

function refusePruned(reader: Reader, day: string): void {
  const first = prunedBefore(reader);
  if (first !== null && day < first)
    throw new ZoneloadError('query', `the history of ${day} was pruned. The first day that can be asked is ${first}`);
}
