import { DEFAULT_DB } from '../shared/defaults.js';
import type { NamePage } from '../store/read/name-page.js';
import { narrowToZone } from '../store/read/narrow.js';
import { Reader } from '../store/read/reader.js';
import { CHANGES, COUNT_CHANGES } from './changes.js';
import { DAILY } from './daily.js';
import { DANGLING, type DanglingDomain, type DanglingOptions } from './dangling.js';
import { EXPORT } from './export.js';
import { EXTENT, type Extent } from './extent.js';
import { HISTORY } from './history.js';
import { LOOKUP } from './lookup.js';
import { NS, pagesOn, TOP_NAMESERVERS } from './nameservers.js';
import { PROVIDERS, type Provider, type ProvidersOptions } from './providers.js';
import { type Question, readCall } from './question.js';
import { RANDOM } from './random.js';
import { COUNT, SEARCH, searchPages } from './search.js';
import { SIMILAR, SIMILAR_TO_EACH } from './similar.js';
import { runSql } from './sql.js';
import { STATS } from './stats.js';
import { CAVEATS, type Caveats, STATUS } from './status.js';
import type * as Query from './types.js';
import { WATCH } from './watch/question.js';
import type { Sighting, WatchOptions } from './watch/types.js';

export type { DanglingDomain, DanglingOptions, Provider, ProvidersOptions };

/** @internal */
export type QuestionName = Exclude<keyof ZoneDatabase, 'query' | 'namePages' | 'servedPages' | 'close'>;

/** @internal Each by the name of its method. question.ts says how to add one. */
export const QUESTIONS: Record<QuestionName, Question> = {
  stats: STATS,
  status: STATUS,
  daily: DAILY,
  lookup: LOOKUP,
  history: HISTORY,
  search: SEARCH,
  count: COUNT,
  random: RANDOM,
  similar: SIMILAR,
  similarToEach: SIMILAR_TO_EACH,
  watch: WATCH,
  ns: NS,
  topNameservers: TOP_NAMESERVERS,
  providers: PROVIDERS,
  dangling: DANGLING,
  changes: CHANGES,
  countChanges: COUNT_CHANGES,
  export: EXPORT,
  extent: EXTENT,
  caveats: CAVEATS,
};

/** @internal The question that a route or a command of this name answers. */
export function questionFor(name: QuestionName, options: Record<string, unknown>): QuestionName {
  const { argument = '', withoutArgument } = QUESTIONS[name];
  return withoutArgument && options[argument] === undefined ? (withoutArgument as QuestionName) : name;
}

/**
 * The questions, each as its command answers it. All are synchronous, and throw ZoneloadError.
 *
 * An iterator does its work, and throws, as it is read. It sees one state of the database throughout, and holds
 * a read transaction until it ends: finish it, or break out of it, before starting a load. One with
 * `regex` holds none while it matches, and throws if a repair takes away the state that it began with.
 */
export interface ZoneDatabase {
  stats(options?: Query.StatsOptions): Query.Stats;
  /** A row for each zone in trouble, by name, and then for each input that failed before its zone was known. */
  status(options?: Query.StatusOptions): Query.Problem[];
  /** One result for each name, in the same order. */
  lookup(names: string | Iterable<string>, options?: Query.LookupOptions): IterableIterator<Query.Lookup>;
  /** What has happened to each name, the oldest first. A name that no zone has had gives nothing. */
  history(names: string | Iterable<string>, options?: Query.Scope): IterableIterator<Query.HistoryEvent>;
  /** Names that hold the text, or that match it whole if it has `*`, `?` or `[a-c]`. By zone, then by name. */
  search(text: string, options?: Query.SearchOptions): IterableIterator<Query.Domain>;
  /** How many names `search` would give. */
  count(text: string, options?: Query.SearchOptions): number;
  /** A uniform sample without repeats. It is all the domains if there are no more than `count`. */
  random(count: number, options?: Query.RandomOptions): IterableIterator<Query.Domain>;
  similar(name: string, options?: Query.Scope): IterableIterator<Query.LookAlike>;
  /** The look-alikes of each name in turn. This is faster than asking for each. */
  similarToEach(names: Iterable<string>, options?: Query.Scope): IterableIterator<Query.NamedLookAlike>;
  /** The added names, or with `all` the present ones, that hold or imitate a brand. Each of `brands` is a line of a watch list. */
  watch(brands: string | Iterable<string>, options?: WatchOptions): IterableIterator<Sighting>;
  /** The domains on this nameserver, or on any below this name, in no set order. */
  ns(host: string, options?: Query.Scope): IterableIterator<Query.ServedDomain>;
  /** The nameservers with the most domains: 20, unless `limit` says otherwise. */
  topNameservers(options?: Query.Scope): Query.Nameserver[];
  /** The domains that each provider gained and lost, the greatest gain first. */
  providers(options?: ProvidersOptions): Provider[];
  /** A row for each nameserver of a domain whose own registered domain is absent. By zone, then by name. */
  dangling(options?: DanglingOptions): IterableIterator<DanglingDomain>;
  changes(options?: Query.ChangeSelection): IterableIterator<Query.Change>;
  /** How many rows `changes` would give. */
  countChanges(options?: Query.ChangeSelection): number;
  /** Each day's counts, the oldest first. `limit` keeps the latest days. */
  daily(options?: Query.DailyOptions): Query.Day[];
  /** Every domain, by zone and then by name. */
  export(options?: Query.ExportOptions): IterableIterator<Query.ExportedDomain>;
  /** One read-only statement. `values` are bound to its `?` placeholders, or by name to `:name`, `@name` or `$name`. */
  query(sql: string, values?: Query.SqlValues): Query.SqlResult;
  /** @internal */
  extent(options?: Query.Scope): Extent;
  /** @internal */
  caveats(options?: { late?: boolean }): Caveats;
  /** @internal All that `search` finds, many names to a string, which prints far faster than a row for each. */
  namePages(options: Query.SearchOptions, withDates: boolean): Iterable<NamePage>;
  /** @internal The same for `ns`. */
  servedPages(host: string, options: Query.Scope): Iterable<NamePage>;
  close(): void;
}

/** A method of `ZoneDatabase`, with a promise in place of its result or an async iterator in place of its iterator. */
type OverShards<Method> = Method extends (...args: infer Args) => infer Result
  ? (...args: Args) => Result extends IterableIterator<infer Row> ? AsyncIterableIterator<Row> : Promise<Result>
  : never;
type Sharded<Name extends keyof ZoneDatabase> = { [Each in Name]: OverShards<ZoneDatabase[Each]> };
type OfNames = 'lookup' | 'history' | 'search' | 'count';
type OfChanges = 'changes' | 'countChanges' | 'daily' | 'watch' | 'providers';

/**
 * Questions that are put to the shards' workers. Each answer sees one state of each shard throughout. If a shard does
 * not answer, it rejects with the code `worker`: the rows that an iterator has given by then are not all.
 *
 * `bytes` in `stats` is the sum of the shards' sizes. `changes` is in the order of days, zones and loads, and a
 * `load_id` is that of the zone's own shard.
 */
export interface ShardedDatabase extends Sharded<'stats' | 'status' | OfNames | OfChanges> {
  /** @internal */
  extent(options?: Query.Scope): Promise<Extent>;
  /** @internal */
  caveats(options?: { late?: boolean }): Promise<Caveats>;
  close(): Promise<void>;
}

/** Opens a database for questions. It is never created or changed. */
export function openDatabase(path: string = DEFAULT_DB, options: Query.OpenOptions = {}): ZoneDatabase {
  const reader = new Reader(path, options.ownsProcess);
  if (options.fewSeeks) reader.shrinkCache();
  if (options.sqlZone !== undefined) narrowToZone(reader, options.sqlZone);
  const methods = Object.entries(QUESTIONS).map(([name, question]) => [
    name,
    (...args: unknown[]) => question.answer(reader, readCall(name, question, args, options.onNotice)),
  ]);
  return {
    ...(Object.fromEntries(methods) as Pick<ZoneDatabase, QuestionName>),
    query: (sql, values) => runSql(reader, sql, values),
    namePages: (search, withDates) => searchPages(reader, search, withDates ? 'slot' : 'none'),
    servedPages: (host, scope) => pagesOn(reader, { ...scope, host }),
    close: () => reader.close(),
  };
}
