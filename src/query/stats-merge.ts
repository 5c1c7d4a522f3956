// Adds up the shards' statistics.

import { ZoneloadError } from '../shared/errors.js';
import { askEach, lastOf, MAX_ROWS, type Shard } from './merge.js';
import { countByHost, mostUsed } from './nameservers.js';
import { NAMES, SCOPE } from './options.js';
import type { Question } from './question.js';
import { byKey, sumOf } from './rows.js';
import { zonesInScope } from './scope.js';
import type { Nameserver, Stats, StatsOptions } from './types.js';

export const LOADS_SHOWN = 5;
export const HOSTS_SHOWN = 10;

interface HostCounts {
  top: Nameserver[];
  /** The counts of the hosts that were named. */
  named: Nameserver[];
}

export const HOST_COUNTS: Question<{ names: string[]; limit: number }> = {
  options: { ...NAMES, limit: { ...SCOPE.limit, required: true } },
  answer: (reader, { versions, names, limit }) =>
    reader.answerOnce((): HostCounts => {
      const wanted = new Set(names);
      const named: Nameserver[] = [];
      const zones = zonesInScope(reader, { versions }).filter((zone) => zone.nameservers);
      function* counts(): Generator<Nameserver> {
        for (const host of countByHost(reader, zones)) {
          if (wanted.has(host.nameserver)) named.push(host);
          yield host;
        }
      }
      return { top: mostUsed(counts(), Math.min(limit, MAX_ROWS)), named };
    }),
};

const byCount = byKey(({ nameserver, domains }: Nameserver) => [-domains, nameserver]);

export async function mergeStats(shards: Shard[], options: StatsOptions): Promise<Stats> {
  const all = await askEach<Stats>(shards, 'stats', options);
  const zones = all.flatMap((each) => each.zones).sort(byKey(({ domains, zone }) => [-domains, zone]));
  const loads = all.flatMap((each) => each.loads).sort(byKey(({ date, id }) => [date, id]));
  const result: Stats = {
    domains: sumOf(all, ({ domains }) => domains),
    bytes: sumOf(all, ({ bytes }) => bytes),
    zones: zones.slice(0, options.limit),
    zoneCount: sumOf(all, ({ zoneCount }) => zoneCount),
    loads: loads.reverse().slice(0, LOADS_SHOWN),
  };
  if (!options.detail) return result;
  const details = all.flatMap((each) => each.detail ?? []);
  const byLength: number[] = [];
  for (const { length, domains } of details.flatMap(({ lengths }) => lengths))
    byLength[length] = (byLength[length] ?? 0) + domains;
  const served = shards.filter((shard) => shard.keepsNameservers);
  const tops = details.flatMap(({ nameservers }) => (nameservers ? [nameservers] : []));
  result.detail = {
    lengths: byLength.flatMap((domains, length) => ({ length, domains })),
    idn: sumOf(details, ({ idn }) => idn),
    nameservers: tops.length < 2 ? (tops[0] ?? null) : await topHosts(served, tops, HOSTS_SHOWN),
  };
  return result;
}

/**
 * The top host in all need not be at the top on any shard. So the hosts in the shards' lists are counted everywhere,
 * and the lists are made longer until no host outside them could have enough.
 */
async function topHosts(shards: Shard[], lists: Nameserver[][], length: number): Promise<Nameserver[]> {
  const names = [...new Set(lists.flat().map(({ nameserver }) => nameserver))];
  if (names.length > MAX_ROWS)
    throw new ZoneloadError('query', "the shards' nameservers are too evenly spread to be ranked together");
  const answers = await askEach<HostCounts>(shards, 'hosts', { names, limit: length * 10 });
  const counts = new Map<string, number>();
  for (const { nameserver, domains } of answers.flatMap(({ named }) => named))
    counts.set(nameserver, (counts.get(nameserver) ?? 0) + domains);
  const totals = [...counts].map(([nameserver, domains]) => ({ nameserver, domains }));
  const top = totals.sort(byCount).slice(0, HOSTS_SHOWN);
  // A host outside a list has fewer domains there than its last, or as many and a later name.
  const lasts = lists.flatMap((list) => list[length - 1] ?? []);
  const latest = lastOf(lasts.map(({ nameserver }) => nameserver)) as string;
  const best = { nameserver: latest, domains: sumOf(lasts, ({ domains }) => domains) };
  if (lasts.length === 0 || byCount(top[top.length - 1], best) <= 0) return top;
  const longer = answers.map((answer) => answer.top);
  return topHosts(shards, longer, length * 10);
}
