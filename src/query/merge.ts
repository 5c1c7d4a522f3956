// What the questions share to make one answer of several shards'.
import { ZoneloadError } from '../shared/errors.js';
import type { ZoneVersion } from '../store/read/past.js';
import { splitFilters } from './filter/filters.js';
import { matches } from './pattern.js';
import { byKey, type Key } from './rows.js';
import type { Filters, Scope, Span } from './types.js';

/** The most rows in a shard's page, and the most texts in an option of a request. */
export const MAX_ROWS = 10_000;
/** A character takes up to six bytes in JSON, and the versions need room in a request too. */
const BATCH_CHARACTERS = 50_000;

type Selection = Filters & Scope & Span;

/** What a shard says of itself, before it is asked. */
export interface Description {
  /** The released messages have this name for `versions`, here and in each request. */
  pins: ZoneVersion[];
  /** The day that `prune` was last given. */
  pruned: string | null;
  keepsNameservers: boolean;
  /** Whether the zone that was asked for is here, if not by that day. */
  hasZone: boolean;
  /** The first day of the zones that had not been loaded by that day. */
  firstDay?: string;
  /** What `latest` means here. Older workers give neither this nor `filters`. */
  latestDay?: string | null;
  /** The filters of names that it knows. */
  filters?: string[];
}

/** A shard, held at one state. */
export interface Shard extends Description {
  ask<Answer>(request: string, options: object): Promise<Answer>;
}

/** The first rows of a list. */
export interface ShardPage<Row> {
  rows: Row[];
  more: boolean;
  /** The options that ask for the rest. An older worker gives none, and takes its last row as `after`. */
  next?: object;
}

/** As `Promise.all`, but the error names every shard that has failed. */
export async function allOf<Answer>(requests: Promise<Answer>[]): Promise<Answer[]> {
  const outcomes = await Promise.allSettled(requests);
  const errors = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
  if (errors.length === 0) return outcomes.map((outcome) => (outcome as PromiseFulfilledResult<Answer>).value);
  if (!errors.every((error) => error instanceof ZoneloadError)) throw errors[0];
  throw new ZoneloadError(errors[0].code, [...new Set(errors.map(({ message }) => message))].join('; '));
}

/** Each shard's answer to a request that is no list. */
export function askEach<Answer>(shards: Shard[], request: string, options: object): Promise<Answer[]> {
  return allOf(shards.map((shard) => shard.ask<Answer>(request, options)));
}

/**
 * Joins the shards' lists, by a key that need only tell rows of different shards apart. No request is out while a page
 * is being used, so a slow reader cannot make a shard seem late.
 */
export async function* mergeLists<Row>(
  shards: Shard[],
  request: string,
  options: Selection,
  keyOf: (row: Row) => Key,
): AsyncGenerator<Row[]> {
  const { sent, kept } = splitFilters(options, shards);
  const order = byKey(keyOf);
  const read = async (shard: Shard, from?: object): Promise<ShardPage<Row> & { shard: Shard }> => {
    const page = await shard.ask<ShardPage<Row>>(request, { ...sent, ...from });
    return { ...page, shard, next: page.next ?? { after: { ...page.rows.at(-1) } } };
  };
  let open = await allOf(shards.map((shard) => read(shard)));
  for (;;) {
    open = open.filter(({ rows }) => rows.length > 0).sort((a, b) => order(a.rows[0], b.rows[0]));
    const [first, second] = open;
    if (!first) return;
    const end = second ? first.rows.findIndex((row) => order(row, second.rows[0]) > 0) : -1;
    const rows = first.rows.splice(0, end < 0 ? first.rows.length : end);
    yield kept ? rows.filter((row) => matches(kept, (row as { domain: string }).domain)) : rows;
    if (end < 0 && first.more) open[0] = await read(first.shard, first.next);
  }
}

/** Adds up the shards' counts. If a filter must be applied here, it counts the rows of `list` instead. */
export async function addCounts(shards: Shard[], counter: string, list: string, options: Selection): Promise<number> {
  let total = 0;
  // A word list is always applied here, and may be an iterator that can be read only once.
  const { sent, kept } = splitFilters({ ...options, words: undefined }, shards);
  if (kept || options.words) for await (const rows of mergeLists(shards, list, options, () => [])) total += rows.length;
  else for (const count of await askEach<number>(shards, counter, sent)) total += count;
  return Math.min(total, options.limit ?? total);
}

/** For each batch of the names: for each name, every shard's row. */
export async function* askAboutNames<Row>(
  shards: Shard[],
  request: string,
  names: Iterable<string>,
): AsyncGenerator<Row[][]> {
  const readAll = async (shard: Shard, batch: string[]): Promise<Row[]> => {
    const rows: Row[] = [];
    while (rows.length < batch.length)
      rows.push(...(await shard.ask<ShardPage<Row>>(request, { names: batch.slice(rows.length) })).rows);
    return rows;
  };
  for (const batch of batchesOf(names)) {
    const answers = await allOf(shards.map((shard) => readAll(shard, batch)));
    yield batch.map((_, index) => answers.map((rows) => rows[index]));
  }
}

/** The last in order of the shards' days or names, if any has one. */
export function lastOf(texts: (string | null | undefined)[]): string | undefined {
  return texts.reduce((last, text) => (text && text > (last ?? '') ? text : last), undefined) ?? undefined;
}

function* batchesOf(names: Iterable<string>): Generator<string[]> {
  let batch: string[] = [];
  let characters = 0;
  for (const name of names) {
    characters += name.length;
    if (batch.push(name) < MAX_ROWS && characters < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
