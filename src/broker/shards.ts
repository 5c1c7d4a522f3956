// The file of shards: {"shards":["a","b"],"zones":{"com":"a"}}.

import { readFileSync } from 'node:fs';
import { messageOf, orFail, ZoneloadError } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import { tryZoneName } from '../zone/name.js';
import { isObject } from './json.js';

const EXAMPLE = '{"shards":["a","b"],"zones":{}}';

export interface ShardMap {
  shards: string[];
  /** Each zone's shard. Zones are spelled as the database spells them. */
  zones: Map<string, string>;
}

/** A name becomes part of the names of queues. */
function isShardName(name: unknown): name is string {
  return typeof name === 'string' && /^[a-z\d][\w.-]{0,63}$/i.test(name);
}

export function checkShardName(name: string): string {
  if (isShardName(name)) return name;
  return wrongUsage(`a shard's name is up to 64 letters, digits, dots, - and _; not "${name}"`);
}

export function readShards(path: string): ShardMap {
  return checkShards(readShardsJson(path), path);
}

/** The file as it is written, with whatever else its owner keeps there. */
export function readShardsJson(path: string): Record<string, unknown> {
  const advice = `A file of shards looks like ${EXAMPLE}`;
  const text = orFail('input', `cannot read ${path}`, () => readFileSync(path, 'utf8'), advice);
  try {
    return JSON.parse(text.replace(/^\uFEFF/, '')) ?? {};
  } catch (error) {
    throw new ZoneloadError('input', `${path} is not JSON: ${messageOf(error)}`);
  }
}

export function checkShards({ shards, zones = {} }: Record<string, unknown>, path: string): ShardMap {
  const wrong = (what: string): ZoneloadError => new ZoneloadError('input', `${path} ${what}`);
  if (!Array.isArray(shards) || shards.length === 0) throw wrong(`names no shards. It should look like ${EXAMPLE}`);
  for (const [index, shard] of shards.entries()) {
    if (!isShardName(shard)) throw wrong(`has ${JSON.stringify(shard)}, which cannot be a shard's name`);
    if (shards.indexOf(shard) !== index) throw wrong(`names the shard "${shard}" twice`);
  }
  if (!isObject(zones)) throw wrong('needs "zones" to be an object, such as {"com":"a"}');
  const placed = new Map<string, string>();
  for (const [written, shard] of Object.entries(zones as Record<string, string>)) {
    const zone = tryZoneName(written);
    if (zone === undefined) throw wrong(`has "${written}", which is not a zone's name`);
    if (!shards.includes(shard)) throw wrong(`puts ${written} on ${JSON.stringify(shard)}, which is not in "shards"`);
    if ((placed.get(zone) ?? shard) !== shard) throw wrong(`puts ${zone} on two shards`);
    placed.set(zone, shard);
  }
  return { shards, zones: placed };
}
