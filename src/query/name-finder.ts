import { NameBatch } from '../names/batch.js';
import { sortNames } from '../names/sort.js';
import { memoize } from '../shared/memoize.js';
import { droppedBy, isPresent } from '../store/format/state.js';
import { dateOfLoad } from '../store/read/loads.js';
import { findNames, firstSeenFinder } from '../store/read/names.js';
import { hostsFinder } from '../store/read/nameservers.js';
import type { ZoneView } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { refang } from '../zone/defanged.js';
import { parentOf, ROOT, tryName } from '../zone/name.js';
import type { Lookup } from './types.js';

const URL_HOST = /^(?:[a-z][a-z\d+.-]*:\/\/|\/\/)?(?:[^/?#@\\]*@)?([^/?#:]+)(?::\d*)?(?:[/?#]|$)/i;
/** For each name asked: the zone that has it, if any does, and its row there. */
interface Hits {
  zones: (ZoneView | undefined)[];
  slots: Uint32Array;
  states: Int32Array;
}

/** Reads a name as a person gives it: in any case, with a final dot, in Unicode, defanged, or inside a URL. */
export function readAskedName(text: string): { domain: string | undefined; isUrl: boolean } {
  const trimmed = refang(text.trim());
  const host = /[/:?#@]/.test(trimmed) && !trimmed.includes('\\') ? (URL_HOST.exec(trimmed)?.[1] ?? '') : undefined;
  return { domain: tryName(host ?? trimmed), isUrl: host !== undefined };
}

/** Every name is filed under one of its own suffixes, so only those zones are asked, however many are loaded. */
export class NameFinder {
  private readonly zones: Map<string, ZoneView>;
  private readonly zonesAbove = memoize((name: string): ZoneView[] => this.zonesOf(name));
  private readonly dateOf = memoize((loadId: number) => dateOfLoad(this.reader, loadId));
  private readonly firstSeen: (zoneId: number, slot: number) => string;
  private readonly hostsOf: (state: number) => string[];

  constructor(
    private readonly reader: Reader,
    zones: ZoneView[],
  ) {
    this.zones = new Map(zones.map((zone) => [zone.name, zone]));
    this.firstSeen = firstSeenFinder(reader);
    this.hostsOf = hostsFinder(reader);
  }

  *lookUp(names: string[]): Generator<Lookup> {
    const domains: (string | undefined)[] = new Array(names.length);
    // A URL's host may lie below the domain, as www does, so its parents are asked too, after all the names.
    const parents = new Map<number, number[]>();
    for (let index = 0; index < names.length; index++) {
      const { domain, isUrl } = readAskedName(names[index]);
      domains[index] = domain;
      const above = domain && isUrl && parentsOf(domain).map((parent) => domains.push(parent) - 1);
      if (above) parents.set(index, above);
    }
    const hits = this.find(domains);
    for (let index = 0; index < names.length; index++) {
      const at = hits.zones[index] ? index : (parents.get(index)?.find((parent) => hits.zones[parent]) ?? index);
      yield this.describe(names[index], domains[at] ?? null, hits, at);
    }
  }

  private describe(name: string, domain: string | null, hits: Hits, at: number): Lookup {
    const zone = hits.zones[at];
    const state = hits.states[at];
    const result: Lookup = {
      name,
      domain,
      status: 'invalid',
      zone: null,
      first_seen: null,
      dropped: null,
      nameservers: null,
    };
    if (zone) {
      result.status = isPresent(state) ? 'present' : 'dropped';
      result.zone = zone.name;
      result.first_seen = this.firstSeen(zone.id, hits.slots[at]);
      if (!isPresent(state)) result.dropped = this.dateOf(droppedBy(state));
      else if (zone.nameservers) result.nameservers = this.hostsOf(state);
    } else if (domain !== null) {
      // The root zone says nothing of the names below a top-level domain.
      const [nearest] = this.zonesOf(domain);
      result.zone = nearest && (nearest.name !== ROOT || parentOf(domain) === ROOT) ? nearest.name : null;
      result.status = result.zone === null ? 'unloaded' : 'absent';
    }
    return result;
  }

  /** Where zones overlap, one that has the name beats one that dropped it, and then the nearest the root wins. */
  private find(domains: (string | undefined)[]): Hits {
    const asked = new Map<ZoneView, number[]>();
    for (let index = 0; index < domains.length; index++) {
      const domain = domains[index];
      for (const zone of domain === undefined ? [] : this.zonesOf(domain)) {
        if (!asked.get(zone)?.push(index)) asked.set(zone, [index]);
      }
    }
    const hits: Hits = {
      zones: new Array(domains.length),
      slots: new Uint32Array(domains.length),
      states: new Int32Array(domains.length),
    };
    for (const [zone, indexes] of [...asked].sort(([a], [b]) => a.name.length - b.name.length)) {
      const names = indexes.map((index) => domains[index] as string);
      const sorted = sortNames(NameBatch.of(names, indexes));
      for (const { index, slot, state } of findNames(this.reader, zone, sorted)) {
        if (isPresent(hits.states[index])) continue;
        hits.zones[index] = zone;
        hits.slots[index] = slot;
        hits.states[index] = state;
      }
    }
    return hits;
  }

  /** The zones that could hold a name, the nearest first. */
  zonesOf(name: string): ZoneView[] {
    const own = this.zones.get(name);
    const above = name === ROOT ? [] : this.zonesAbove(parentOf(name));
    return own ? [own, ...above] : above;
  }
}

/** Those of two labels or more, the nearest first. */
function parentsOf(name: string): string[] {
  const parents: string[] = [];
  for (let parent = parentOf(name); parentOf(parent) !== ROOT; parent = parentOf(parent)) parents.push(parent);
  return parents;
}
