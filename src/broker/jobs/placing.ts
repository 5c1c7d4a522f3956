// Gives new zones their shards.

import { realpathSync } from 'node:fs';
import { replaceFile } from '../../shared/safe-write.js';
import { whenUnlocked } from '../../shared/waiting.js';
import { lockState } from '../../store/file/state-lock.js';
import { checkShards, readShards, readShardsJson } from '../shards.js';

const LOCK_WAIT_MS = 30_000;

/** Resolves to every zone's shard. A new zone goes to the shard with the fewest, and is on disk by then. */
export async function placeZones(path: string, zones: string[], signal?: AbortSignal): Promise<Map<string, string>> {
  const known = readShards(path).zones;
  if (zones.every((zone) => known.has(zone))) return known;
  const taken = `another submit has kept ${path} locked for ${LOCK_WAIT_MS / 1000} seconds`;
  const unlock = await whenUnlocked(() => lockState(path, taken), { everyMs: 20, forMs: LOCK_WAIT_MS, signal });
  try {
    const written = readShardsJson(path);
    const { shards, zones: placed } = checkShards(written, path);
    const counts = shards.map((shard) => [...placed.values()].filter((other) => other === shard).length);
    const added: [string, string][] = [];
    for (const zone of zones) {
      if (placed.has(zone)) continue;
      const emptiest = counts.indexOf(Math.min(...counts));
      counts[emptiest]++;
      placed.set(zone, shards[emptiest]);
      added.push([zone, shards[emptiest]]);
    }
    const updated = { ...written, zones: { ...(written.zones as object), ...Object.fromEntries(added) } };
    await replaceFile(realpathSync(path), `${JSON.stringify(updated, null, 2)}\n`);
    return placed;
  } finally {
    unlock();
  }
}
