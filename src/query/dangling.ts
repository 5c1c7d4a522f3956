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
import { registeredDomain, zonesWithNameservers } from './nameservers.js';
import { SCOPE } from './options.js';
import { matches } from './pattern.js';
import type { Paged, Question } from './question.js';
import { zonesInScope } from './scope.js';
import type { Filters, Scope } from './types.js';

export interface DanglingOptions extends Scope, Filters {}

export interface DanglingDomain {
  domain: string;
  zone: string;
  nameserver: string;
  /** The nameserver's registered domain. That it is absent from its zone does not prove it free. */
  nameserver_domain: string;
  /** The day on which that was dropped, if the database knows. */
  dropped: string | null;
}

type Gone = Pick<DanglingDomain, 'nameserver_domain' | 'dropped'>;

/** @internal A shard cannot answer it, since a nameserver's domain may be in another shard's zone. */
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
  const zones = zonesWithNameservers(reader, options);
  const views = new Map(zonesInScope(reader, options).map((zone) => [zone.name, zone]));
  const whole = new Map(snapshotZones(reader).map((zone) => [zone.name, views.get(zone.name) ?? zone]));
  const unknown = `no zone in ${reader.path} was loaded as a snapshot, so no name is known to be absent`;
  if (whole.size === 0) throw new ZoneloadError('query', unknown);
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
  const byZone = new Map<ZoneView, Map<string, string>>();
  for (const host of hosts) {
    const domain = registeredDomain(host);
    const zone = zoneAt(parentOf(domain));
    if (zone) byZone.set(zone, (byZone.get(zone) ?? new Map()).set(host, domain));
  }
  for (const [zone, domains] of byZone) {
    const stateOf = statesOf(reader, zone, domains.values());
    const absent = [...domains].filter(([, domain]) => !isPresent(stateOf(domain)));
    // The zone may delegate a name above the registered one, as br does com.br, or one below it.
    const pathOf = (name: string): string[] => (name === zone.name ? [] : [name, ...pathOf(parentOf(name))]);
    const paths = absent.flatMap(([host]) => pathOf(host));
    const stateOnPath = statesOf(reader, zone, paths);
    for (const [host, domain] of absent) {
      if (pathOf(host).some((name) => isPresent(stateOnPath(name)))) continue;
      const dropped = stateOf(domain) === NEVER_SEEN ? null : dateOfLoad(reader, droppedBy(stateOf(domain)));
      yield [host, { nameserver_domain: domain, dropped }];
    }
  }
}

function statesOf(reader: Reader, zone: ZoneView, names: Iterable<string>): (name: string) => number {
  const distinct = [...new Set(names)];
  if (distinct.length === 0) return () => NEVER_SEEN;
  const found = findNames(reader, zone, sortNames(NameBatch.of(distinct, [...distinct.keys()])));
  const states = new Map(found.map(({ index, state }) => [distinct[index], state]));
  return (name) => states.get(name) ?? NEVER_SEEN;
}
