import { QUESTIONS, type ShardedDatabase } from '../../query/database.js';
import { allOf, type Description, type Shard } from '../../query/merge.js';
import { type Merge, readCall } from '../../query/question.js';
import { checkSpan, tooEarly } from '../../query/scope.js';
import type { LookupOptions, Span } from '../../query/types.js';
import { checkDay } from '../../shared/days.js';
import { ZoneloadError } from '../../shared/errors.js';
import { wrongUsage } from '../../shared/options.js';
import { checkCount } from '../../store/read/reader.js';
import { tryZoneName } from '../../zone/name.js';
import { readShards, type ShardMap } from '../shards.js';
import type { OpenShardsOptions } from '../types.js';
import { ShardClient } from './client.js';
import { MAX_SECONDS } from './protocol.js';

type Options = LookupOptions & Span;

const DEFAULT_SECONDS = 30;

/** Connects to the broker, for questions to the shards that the file names. */
export async function openShards(path: string, options: OpenShardsOptions = {}): Promise<ShardedDatabase> {
  const { timeout = DEFAULT_SECONDS } = options;
  if (!(typeof timeout === 'number' && timeout > 0 && timeout <= MAX_SECONDS))
    wrongUsage(`--timeout needs a number of seconds, above 0 and up to ${MAX_SECONDS}`);
  const map = readShards(path);
  const client = new ShardClient(options, timeout);
  await client.connect();

  async function start(given: Options, asksAll = false): Promise<[Shard[], Options]> {
    checkCount('--limit', given.limit ?? 0);
    // The latest day is that of all the shards, whichever are asked.
    const since = given.since === 'latest' ? (await database.extent()).latest : given.since;
    checkSpan({ since, until: given.until });
    return [await survey(client, map, asksAll ? {} : given), since === undefined ? given : { ...given, since }];
  }
  async function* rowsOf(merge: Required<Merge<object, unknown>>['rows'], given: Options): AsyncGenerator<unknown> {
    let left = given.limit ?? Number.POSITIVE_INFINITY;
    if (left === 0) return;
    for await (const page of merge(...(await start(given)))) {
      for (const row of page) {
        yield row;
        if (--left === 0) return;
      }
    }
  }
  const methods: Record<string, (...args: unknown[]) => unknown> = { close: () => client.close() };
  for (const [name, question] of Object.entries(QUESTIONS)) {
    const { rows, whole, asksAll } = question.shards ?? {};
    const read = (args: unknown[]): Options => readCall(name, question, args, options.onNotice);
    if (rows) methods[name] = (...args) => rowsOf(rows, read(args));
    if (whole) methods[name] = async (...args) => whole(...(await start(read(args), asksAll)));
  }
  const database = methods as unknown as ShardedDatabase;
  return database;
}

/**
 * The first step of every question: which shards have a part in it, and at which state. It throws what one database with
 * all the zones would. A shard's lacking a zone or a day is no error by itself.
 */
async function survey(client: ShardClient, map: ShardMap, { zone, asOf }: LookupOptions): Promise<Shard[]> {
  if (asOf !== undefined) checkDay('--as-of', asOf);
  const owner = zone === undefined ? undefined : map.zones.get(tryZoneName(zone) ?? '');
  const shards = owner === undefined ? map.shards : [owner];
  const descriptions = await allOf(shards.map((shard) => client.ask<Description>(shard, 'describe', { zone, asOf })));
  refuseSplitZones(shards, descriptions);
  const parts = descriptions.map((description, index): Shard => {
    const { pins, pruned } = description;
    return {
      ...description,
      ask: (method, options) => client.ask(shards[index], method, { ...options, pins, pruned }),
    };
  });
  if (!parts.some((part) => part.hasZone))
    throw new ZoneloadError('query', `the zone "${zone}" is not in the shards. "zoneload stats" lists the zones`);
  if (asOf !== undefined && parts.every(({ pins }) => pins.length === 0))
    throw tooEarly(asOf, parts.flatMap(({ firstDay }) => firstDay ?? []).sort()[0], zone);
  return parts.filter((part) => part.hasZone);
}

function refuseSplitZones(shards: string[], descriptions: Description[]): void {
  const owners = new Map<string, string>();
  for (const [index, { pins }] of descriptions.entries()) {
    for (const [zone] of pins) {
      const other = owners.get(zone);
      const both = `both shard "${other}" and shard "${shards[index]}"`;
      if (other) throw new ZoneloadError('query', `${zone} is on ${both}. Take it off one with "zoneload remove"`);
      owners.set(zone, shards[index]);
    }
  }
}
