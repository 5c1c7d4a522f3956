// The question `dangling`: domains with a nameserver whose own domain is gone.
import { NameBatch } from '../names/batch.js';
import { sortNames } from '../names/sort.js';
import { ZoneloadError } from '../shared/errors.js';
import { memoize } from '../shared/memoize.js';
import { droppedBy, isPresent, NEVER_SEEN } from '../store/format/state.js';
import { dateOfLoad } from '../store/read/loads.js';
import { findNames } from '../store/read/names.js';
import { hostPages, hostsFinder, setsOfHosts } from '../store/read/nameservers.js';
import type { ZoneView } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { namesWithSets } from '../store/read/served.js';
import { snapshotZones } from '../store/read/snapshot-zones.js';
import { parentOf, ROOT } from '../zone/name.js';
import { compileFilters, NAME_FILTERS } from './filter/filters.js';
import { zonesWithNameservers } from './nameservers.js';
import { SCOPE } from './options.js';
import { matches } from './pattern.js';
import type { Paged, Question } from './question.js';
import { registeredDomain } from './registered.js';
import { zonesInScope } from './scope.js';
import type { DanglingDomain, DanglingOptions } from './types.js';

type Gone = Pick<DanglingDomain, 'nameserver_domain' | 'dropped'>;

/** A shard cannot answer it, since a nameserver's domain may be in another shard's zone. */
export const DANGLING: Question<DanglingOptions> = {
  options: { ...NAME_FILTERS, ...SCOPE },
  answer: (reader, options) => reader.answer(() => dangling(reader, options), options.limit),
  columns: () => ['domain', 'zone', 'nameserver', 'nameserver_domain', 'dropped'],
  plain: () => ['domain'],
  key: () => ['zone', 'domain'],
  scans: true,
};

/** There are far fewer hosts than domains, so it finds the hosts first. */
function* dangling(reader: Reader, options: DanglingOptions & Paged): Generator<DanglingDomain> {
  const pattern = compileFilters(options);
  const inScope = zonesInScope(reader, options);
  const zones = zonesWithNameservers(reader, options.zone, inScope);
  const views = new Map(inScope.map((zone) => [zone.name, zone]));
  const whole = new Map(snapshotZones(reader).map((zone) => [zone.name, views.get(zone.name) ?? zone]));
  if (whole.size === 0)
    throw new ZoneloadError(
      'query',
      `no zone in ${reader.path} was loaded as a snapshot, so no name is known to be absent`,
    );
  const gone = new Map<string, Gone>();
  for (const hosts of hostPages(reader)) for (const [host, how] of goneAmong(reader, whole, hosts)) gone.set(host, how);
  const hostsOf = hostsFinder(reader);
  for (const { domain, zone, state } of namesWithSets(reader, zones, setsOfHosts(reader, [...gone.keys()]), options)) {
    if (!matches(pattern, domain)) continue;
    for (const nameserver of hostsOf(state)) {
      const how = gone.get(nameserver);
      if (how) yield { domain, zone, nameserver, ...how };
    }
  }
}

/** The hosts whose registered domain is absent from the nearest of these zones above it. */
function* goneAmong(reader: Reader, zones: Map<string, ZoneView>, hosts: string[]): Generator<[string, Gone]> {
  // Nobody can register a name in the root zone, and it says nothing of the names below a top-level domain.
  const zoneAt = memoize((name: string): ZoneView | undefined =>
    name === ROOT ? undefined : (zones.get(name) ?? zoneAt(parentOf(name))),
  );
  const byZone = new Map<ZoneView, { host: string; domain: string }[]>();
  for (const host of hosts) {
    const domain = registeredDomain(host);
    const zone = zoneAt(parentOf(domain));
    if (zone && !byZone.get(zone)?.push({ host, domain })) byZone.set(zone, [{ host, domain }]);
  }
  for (const [zone, asked] of byZone) {
    const states = statesOf(
      reader,
      zone,
      asked.map(({ domain }) => domain),
    );
    const absent = asked.filter(({ domain }) => !isPresent(states.get(domain) ?? NEVER_SEEN));
    // The zone may delegate a name above the registered one, as br does com.br, or one below it.
    const pathOf = (name: string): string[] => (name === zone.name ? [] : [name, ...pathOf(parentOf(name))]);
    const others = statesOf(
      reader,
      zone,
      absent.flatMap(({ host }) => pathOf(host)),
    );
    for (const { host, domain } of absent) {
      if (pathOf(host).some((name) => isPresent(others.get(name) ?? NEVER_SEEN))) continue;
      const state = states.get(domain) ?? NEVER_SEEN;
      const dropped = state === NEVER_SEEN ? null : dateOfLoad(reader, droppedBy(state));
      yield [host, { nameserver_domain: domain, dropped }];
    }
  }
}

function statesOf(reader: Reader, zone: ZoneView, names: string[]): Map<string, number> {
  const distinct = [...new Set(names)];
  if (distinct.length === 0) return new Map();
  const found = findNames(reader, zone, sortNames(NameBatch.of(distinct, [...distinct.keys()])));
  return new Map(found.map(({ index, state }) => [distinct[index], state]));
}
