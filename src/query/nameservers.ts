import { createRequire } from 'node:module';
import { ZoneloadError } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import { setsWithHost } from '../store/read/host-sets.js';
import type { NamePage } from '../store/read/name-page.js';
import { everyHost, hostsFinder, lastSetId } from '../store/read/nameservers.js';
import type { ZoneView } from '../store/read/past.js';
import { checkCount, type Reader } from '../store/read/reader.js';
import { scanZones } from '../store/read/scan.js';
import { namesWithSets, pagesWithSets } from '../store/read/served.js';
import { tryName } from '../zone/name.js';
import { DOMAIN_COLUMNS, SCOPE } from './options.js';
import type { Paged, Question } from './question.js';
import { leastOf } from './rows.js';
import { zonesInScope } from './scope.js';
import type { AsOf, Nameserver, Scope, ServedDomain } from './types.js';

type Options = Scope & Paged & { host: string };

let tldts: typeof import('tldts') | undefined;

export const NS: Question<Options> = {
  options: { host: { type: 'text', label: 'Nameserver or provider', help: 'a host, or a name above hosts' }, ...SCOPE },
  argument: 'host',
  answer: domainsOn,
  columns: () => [...DOMAIN_COLUMNS, 'nameservers'],
  plain: () => ['domain'],
  key: () => ['zone', 'domain'],
  scans: true,
  withoutArgument: 'topNameservers',
};

export const TOP_NAMESERVERS: Question<Scope> = {
  options: SCOPE,
  answer: topNameservers,
  columns: () => ['nameserver', 'domains'],
  plain: () => ['nameserver'],
  scans: true,
  route: false,
};

/** The zones in scope that keep nameservers. */
export function zonesWithNameservers(reader: Reader, options: Scope & AsOf & Paged): ZoneView[] {
  const zones = zonesInScope(reader, options).filter((zone) => zone.nameservers);
  if (zones.length > 0) return zones;
  throw noNameservers(reader.path, options.zone);
}

export function noNameservers(place: string, only: string | undefined): ZoneloadError {
  const which = only === undefined ? `no zone in ${place} has` : `the zone ${only} has no`;
  return new ZoneloadError('query', `${which} nameservers stored. Load the zone with --nameservers`);
}

export function hostName(host: string): string {
  return tryName(String(host).trim()) ?? wrongUsage(`"${host}" is not a host name`);
}

/** The name that someone registered to have this host, by the public suffix list. A public suffix is its own. */
export function registeredDomain(host: string): string {
  tldts ??= createRequire(import.meta.url)('tldts') as typeof import('tldts');
  return tldts.getDomain(host, { extractHostname: false, validateHostname: false }) ?? host;
}

/** The domains that have a nameserver of this name, or below it. */
function domainsOn(reader: Reader, options: Options): Generator<ServedDomain> {
  return reader.answer(function* () {
    const { zones, sets } = zonesAndSets(reader, options);
    const hostsOf = hostsFinder(reader);
    const { after, versions, wanted } = options;
    for (const { domain, zone, first_seen, state } of namesWithSets(reader, zones, sets, versions && { after, wanted }))
      yield { domain, zone, first_seen, nameservers: hostsOf(state) };
  }, options.limit);
}

/** The same domains, many to a page. Takes no notice of `limit`. */
export function pagesOn(reader: Reader, options: Options): Generator<NamePage> {
  return reader.answer(() => {
    const { zones, sets } = zonesAndSets(reader, options);
    return pagesWithSets(reader, zones, sets);
  });
}

function zonesAndSets(reader: Reader, options: Options): { zones: ZoneView[]; sets: number[] } {
  const name = hostName(options.host);
  return { zones: zonesWithNameservers(reader, options), sets: setsWithHost(reader, name) };
}

/** The nameservers with the most domains. It reads the state of every name. */
function topNameservers(reader: Reader, options: Scope & Paged): Nameserver[] {
  const limit = checkCount('--limit', options.limit ?? options.wanted ?? 20);
  return reader.answerOnce(() => mostUsed(countByHost(reader, zonesWithNameservers(reader, options)), limit));
}

/** Each host that has domains in these zones, in the order of their names. */
export function* countByHost(reader: Reader, zones: ZoneView[]): Generator<Nameserver> {
  const counts = new Uint32Array(lastSetId(reader) + 1);
  for (const { states = [] } of scanZones(reader, zones, { numbers: 'state' }))
    for (let i = 0; i < states.length; i++) counts[states[i]]++;
  for (const [nameserver, sets] of everyHost(reader)) {
    const domains = sets.reduce((sum, set) => sum + (counts[set] ?? 0), 0);
    if (domains > 0) yield { nameserver, domains };
  }
}

/** Of hosts with the same count, the one that was given first comes first. */
export function mostUsed(hosts: Iterable<Nameserver>, limit: number): Nameserver[] {
  return leastOf(hosts, (a, b) => b.domains - a.domains, limit);
}
