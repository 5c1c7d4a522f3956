import { readApart } from '../store/read/apart.js';
import { type LogPage, logPages } from '../store/read/changes.js';
import { firstSeenFinder } from '../store/read/names.js';
import { repairedMeanwhile, versionOf } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { prunedBefore } from '../store/read/timeline.js';
import { kindOf, partsOf, storedHostsFinder } from './change-log.js';
import { compileFilters, NAME_FILTERS } from './filter/filters.js';
import {
  AGE_FILTERS,
  checkSelection,
  HOST_FILTERS,
  hasRightPast,
  hostFilter,
  isOldEnough,
  KIND,
  needsNameservers,
} from './filter/selection.js';
import { addCounts, lastOf, mergeLists, type Shard } from './merge.js';
import { noNameservers, zonesWithNameservers } from './nameservers.js';
import { SCOPE, SPAN } from './options.js';
import type { Paged, Question } from './question.js';
import { countUpTo, limited } from './rows.js';
import { newestDay, zonesInScope } from './scope.js';
import type { Change, ChangeSelection } from './types.js';

type Options = ChangeSelection & Paged;

export const CHANGES: Question<ChangeSelection, Change> = {
  options: {
    ...SPAN,
    kind: KIND,
    nameservers: { type: 'flag', label: 'Show nameservers', help: 'add the old and the new nameservers' },
    newestFirst: { type: 'flag', label: 'Newest first', help: 'the latest day and load first', doors: ['http'] },
    ...HOST_FILTERS,
    ...AGE_FILTERS,
    ...NAME_FILTERS,
    ...SCOPE,
  },
  answer: changes,
  columns: (options) => ['date', 'zone', 'domain', 'change', 'load_id', ...extraColumns(options)],
  plain: (options) => ['domain', ...extraColumns(options)],
  key: () => ['zone', 'domain', 'load_id'],
  scans: true,
  counter: 'countChanges',
  // A load's id counts only within its shard.
  shards: {
    rows: (shards, options) => mergeLists(shards, 'changes', forShards(shards, options), (row) => [row.date, row.zone]),
  },
};

export const COUNT_CHANGES: Question<ChangeSelection> = {
  options: CHANGES.options,
  answer: countChanges,
  route: false,
  shards: { whole: (shards, options) => addCounts(shards, 'countChanges', 'changes', forShards(shards, options)) },
};

/** In the order of the loads, and then of zones and names. */
export function changes(reader: Reader, options: Options): Generator<Change> {
  function* rows(): Generator<Change> {
    for (const page of changePages(reader, options)) yield* page;
  }
  return limited(rows(), options.limit);
}

export function countChanges(reader: Reader, options: Options): number {
  const pages = changePages(reader, { ...options, nameservers: false, firstSeen: false });
  return countUpTo(pages, (page) => page.length, options.limit);
}

/** The columns that options ask for. */
export function extraColumns({ nameservers, firstSeen }: ChangeSelection): string[] {
  return [...(nameservers ? ['old_nameservers', 'nameservers'] : []), ...(firstSeen ? ['first_seen'] : [])];
}

/** Throws what one database would. A span with no start begins where every shard still has its history. */
export function forShards(shards: Shard[], options: ChangeSelection): ChangeSelection {
  checkSelection(options);
  const { zone, since, until } = options;
  if (needsNameservers(options) && !shards.some((shard) => shard.keepsNameservers))
    throw noNameservers('the shards', zone);
  const first = lastOf(shards.map(({ pruned }) => pruned));
  return { ...options, since: since ?? (until && first && first <= until ? first : undefined) };
}

function* changePages(reader: Reader, options: Options): Generator<Change[]> {
  checkSelection(options);
  const { prefix, keyword, test } = compileFilters(options);
  const kind = options.new || options.returned ? 'added' : (options.kind ?? undefined);
  const filter = { kind, prefix, keyword, withSlots: Boolean(options.firstSeen || options.minAge) };
  let { versions, since } = options;
  let pruned: string | null | undefined;
  function* read(last?: Change[]): Generator<Change[]> {
    const scope = { zone: options.zone, versions };
    const zones = zonesInScope(reader, scope);
    if (!options.isShard && needsNameservers(options)) zonesWithNameservers(reader, scope);
    if (pruned !== undefined && pruned !== prunedBefore(reader)) throw repairedMeanwhile(reader.path);
    if (since === 'latest') since = newestDay(reader);
    versions ??= zones.map(versionOf);
    pruned = prunedBefore(reader);
    const rowsOf = rowMaker(reader, options);
    for (const [part, after] of partsOf(reader, zones, { ...options, since, after: last?.at(-1) ?? options.after })) {
      for (const page of logPages(reader, part, filter, after)) {
        const rows = rowsOf(page);
        if (rows.length > 0) yield rows;
      }
    }
  }
  // A regular expression may take any time, so it never runs inside a transaction.
  for (const rows of options.regex ? readApart(reader, read, (page) => page.length) : reader.answer(read))
    yield test ? rows.filter(({ domain }) => test(domain)) : rows;
}

function rowMaker(reader: Reader, options: Options): (page: LogPage) => Change[] {
  const hostsOf = storedHostsFinder(reader);
  const passes = hostFilter(options, hostsOf);
  const firstSeenOf = firstSeenFinder(reader);
  return ({ part: { date, zone, load }, names, priors, states, slots }) => {
    const rows: Change[] = [];
    for (let i = 0; i < names.length; i++) {
      const firstSeen = slots.length > 0 ? firstSeenOf(zone.id, slots[i]) : date;
      const prior = priors[i];
      const state = states[i];
      if (!hasRightPast(options, prior) || !isOldEnough(options, firstSeen, date) || !passes(prior, state)) continue;
      const row: Change = { date, zone: zone.name, domain: names[i], change: kindOf(prior, state), load_id: load };
      if (options.nameservers) [row.old_nameservers, row.nameservers] = [hostsOf(prior), hostsOf(state)];
      if (options.firstSeen) row.first_seen = firstSeen;
      rows.push(row);
    }
    return rows;
  };
}
