import { NameBatch } from '../names/batch.js';
import { memoize } from '../shared/memoize.js';
import { wrongUsage } from '../shared/options.js';
import type { ZoneLoadRow } from '../store/format/schema.js';
import { hasHosts, isPresent, NEVER_SEEN } from '../store/format/state.js';
import { stepsOfName } from '../store/read/changes.js';
import { findNames } from '../store/read/names.js';
import { loadsUpTo, type Prior, stateThen, type ZoneView, zoneAfter } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { kindOf, storedHostsFinder } from './change-log.js';
import { byMerit } from './lookup.js';
import { askAboutNames } from './merge.js';
import { NameFinder } from './name-finder.js';
import { NAMES, oneOrMany, SCOPE } from './options.js';
import type { Paged, Question } from './question.js';
import { byKey } from './rows.js';
import { zonesInScope } from './scope.js';
import type { HistoryEvent, Lookup, Scope } from './types.js';

type Options = Scope & Paged & { names: string | Iterable<string> };

/** What `lookup` says of a name, and what has happened to it. */
interface NameHistory {
  found: Lookup;
  events: HistoryEvent[];
}

const OPTIONS = { ...NAMES, ...SCOPE };

export const HISTORY: Question<Options, HistoryEvent> = {
  options: OPTIONS,
  argument: 'names',
  answer: (reader, options) =>
    reader.answer(function* () {
      for (const each of histories(reader, options)) yield* eventsOf(each);
    }, options.limit),
  columns: () => ['date', 'zone', 'domain', 'change', 'old_nameservers', 'nameservers', 'load_id'],
  shards: {
    requests: { history: { options: OPTIONS, answer: histories, columns: () => ['found', 'events'] } },
    async *rows(shards, { names }) {
      for await (const answers of askAboutNames<NameHistory>(shards, 'history', oneOrMany(names)))
        for (const histories of answers) yield joinHistories(histories);
    },
  },
};

function joinHistories(histories: NameHistory[]): HistoryEvent[] {
  const [{ domain }] = histories.map(({ found }) => found).sort(byMerit);
  const same = histories.filter(({ found }) => found.domain === domain);
  const lists = same.map(eventsOf).filter(({ length }) => length > 0);
  return lists.length === 1 ? lists[0] : lists.flat().sort(byKey(({ date }) => [date]));
}

function eventsOf({ found, events }: NameHistory): HistoryEvent[] {
  if (found.domain === null) wrongUsage(`"${found.name}" is not a domain name`);
  return events;
}

/** One for each name, in the same order. It takes no notice of `limit`. */
function histories(reader: Reader, { names, zone, versions }: Options): Generator<NameHistory> {
  return reader.answer(function* () {
    const finder = new NameFinder(reader, zonesInScope(reader, { zone, versions }));
    const loadsOf = memoize((view: ZoneView) => loadsUpTo(reader, view));
    const hostsOf = storedHostsFinder(reader);
    for (const name of oneOrMany(names)) {
      const [found] = finder.lookUp([name]);
      const { domain } = found;
      const events = (domain === null ? [] : finder.zonesOf(domain)).flatMap((view) =>
        eventsInZone(reader, view, domain as string, loadsOf, hostsOf),
      );
      yield { found, events: events.sort((a, b) => a.load_id - b.load_id) };
    }
  });
}

function eventsInZone(
  reader: Reader,
  zone: ZoneView,
  domain: string,
  loadsOf: (zone: ZoneView) => ZoneLoadRow[],
  hostsOf: (state: number) => string[] | null,
): HistoryEvent[] {
  const [row] = findNames(reader, zone, NameBatch.of([domain], [0]));
  if (!row) return [];
  const loads = loadsOf(zone).filter(({ slots }) => slots >= row.slot);
  const byId = new Map(loads.map((load) => [load.load_id, load]));
  const event = (load: ZoneLoadRow, change: HistoryEvent['change'], prior: number, state: number): HistoryEvent => ({
    date: load.date,
    zone: zone.name,
    domain,
    change,
    old_nameservers: byId.get(load.previous)?.nameservers ? hostsOf(prior) : null,
    nameservers: load.nameservers ? hostsOf(state) : null,
    load_id: load.load_id,
  });
  // A zone's first load has a log if it was a list that went on from an earlier day.
  const logged = loads.filter(({ previous, added }) => previous > 0 || added > 0).map(({ load_id }) => load_id);
  const steps = stepsOfName(reader, zone, logged, domain);
  const first: Prior | undefined = steps[0] && [domain, steps[0].prior, steps[0].load];
  const atFirst = loads[0].previous === 0 ? stateThen(zoneAfter(zone, loads, 0), row.state, first) : NEVER_SEEN;
  const events = isPresent(atFirst) ? [event(loads[0], 'baseline', NEVER_SEEN, atFirst)] : [];
  for (const { load, prior, state } of steps) {
    const change = kindOf(prior, state);
    if (change !== 'moved' || (hasHosts(prior) && hasHosts(state)))
      events.push(event(byId.get(load) as ZoneLoadRow, change, prior, state));
  }
  return events;
}
