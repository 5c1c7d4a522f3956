import { IS_PUBLISHED, PRESENT, STATE, type ZoneRow } from '../store/schema.js';
import { parentOf, ROOT, tryName } from '../zone/name.js';
import { type Reader, remember } from './reader.js';
import type { Lookup, Scope } from './types.js';

/** Names are looked up many at a time and in key order, so that each page of the table is read once for them all. */
const BATCH = 65_536;
const URL_HOST = /^(?:[a-z][a-z\d+.-]*:\/\/|\/\/)?(?:[^/?#@\\]*@)?([^/?#:]+)(?::\d*)?(?:[/?#]|$)/i;
const FIND = `SELECT json_group_array(json_array(n.domain, n.slot, ${STATE}))
  FROM zl_zones z CROSS JOIN zl_names n ON n.zone_id = z.id
  WHERE z.id = ? AND n.domain IN (SELECT value FROM json_each(?)) AND ${IS_PUBLISHED}`;

type StoredRow = [domain: string, slot: number, state: number];

interface Hit {
  zone: ZoneRow;
  row: StoredRow;
}

/** Reads a name as a person gives it: in any case, with a final dot, in Unicode, or inside a URL. */
export function readAskedName(text: string): { domain: string | undefined; isUrl: boolean } {
  const trimmed = text.trim();
  const host = /[/:?#@]/.test(trimmed) && !trimmed.includes('\\') ? (URL_HOST.exec(trimmed)?.[1] ?? '') : undefined;
  return { domain: tryName(host ?? trimmed), isUrl: host !== undefined };
}

export function lookup(reader: Reader, names: Iterable<string>, options: Scope): Generator<Lookup> {
  return reader.answer(function* () {
    const finder = new NameFinder(reader, options.zone);
    let batch: string[] = [];
    for (const name of names) {
      if (batch.push(name) < BATCH) continue;
      yield* finder.lookUp(batch);
      batch = [];
    }
    yield* finder.lookUp(batch);
  }, options.limit);
}

/** Every name is filed under one of its own suffixes, so only those zones are asked, however many are loaded. */
export class NameFinder {
  private readonly zoneNamed: (name: string) => ZoneRow | undefined;
  private readonly zonesAbove = remember((name: string): ZoneRow[] => this.zonesOf(name));
  private readonly dateOf = remember(
    (loadId: number) => this.reader.prepare('SELECT date FROM zl_loads WHERE id = ?').pluck().get(loadId) as string,
  );
  private readonly firstSeen: (zoneId: number, slot: number) => string;
  private readonly hostsOf: (state: number) => string[];

  constructor(
    private readonly reader: Reader,
    only: string | undefined,
  ) {
    const zones = new Map(reader.zones(only).map((zone) => [zone.name, zone]));
    this.zoneNamed = (name) => zones.get(name);
    this.firstSeen = reader.firstSeen();
    this.hostsOf = reader.hosts();
  }

  *lookUp(names: string[]): Generator<Lookup> {
    // A URL's host may lie below the domain, as www does, so its parents are tried too.
    const candidates = names
      .map(readAskedName)
      .map(({ domain, isUrl }) => (domain === undefined ? [] : isUrl ? withParents(domain) : [domain]));
    const hits = this.find(candidates.flat());
    for (const [index, name] of names.entries()) {
      const domain = candidates[index].find((candidate) => hits.has(candidate)) ?? candidates[index][0] ?? null;
      const result: Lookup = {
        name,
        domain,
        status: 'invalid',
        zone: null,
        first_seen: null,
        dropped: null,
        nameservers: null,
      };
      if (domain !== null) this.describe(result, domain, hits.get(domain));
      yield result;
    }
  }

  private describe(result: Lookup, domain: string, hit: Hit | undefined): void {
    if (!hit) {
      // The root zone says nothing of the names below a top-level domain.
      const zone = this.zonesOf(domain).find(({ name }) => name !== ROOT || parentOf(domain) === ROOT);
      result.status = zone ? 'absent' : 'unloaded';
      result.zone = zone?.name ?? null;
      return;
    }
    const [, slot, state] = hit.row;
    result.status = state < PRESENT ? 'dropped' : 'present';
    result.zone = hit.zone.name;
    result.first_seen = this.firstSeen(hit.zone.id, slot);
    if (state < PRESENT) result.dropped = this.dateOf(-state);
    else if (hit.zone.nameservers) result.nameservers = this.hostsOf(state);
  }

  /** Where zones overlap, one that has the name beats one that dropped it, and then the nearest the root wins. */
  private find(domains: string[]): Map<string, Hit> {
    const asked = new Map<ZoneRow, string[]>();
    for (const domain of domains) {
      for (const zone of this.zonesOf(domain)) {
        if (!asked.has(zone)) asked.set(zone, []);
        asked.get(zone)?.push(domain);
      }
    }
    const hits = new Map<string, Hit>();
    for (const [zone, names] of [...asked].sort(([a], [b]) => a.name.length - b.name.length)) {
      const rows = this.reader.prepare(FIND).pluck().get(zone.id, JSON.stringify(names)) as string;
      for (const row of JSON.parse(rows) as StoredRow[]) {
        if ((hits.get(row[0])?.row[2] ?? 0) < PRESENT) hits.set(row[0], { zone, row });
      }
    }
    return hits;
  }

  /** The nearest first. */
  private zonesOf(name: string): ZoneRow[] {
    const own = this.zoneNamed(name);
    const above = name === ROOT ? [] : this.zonesAbove(parentOf(name));
    return own ? [own, ...above] : above;
  }
}

/** The name, then its parents that have two labels or more. */
function withParents(name: string): string[] {
  const names = [name];
  for (let parent = parentOf(name); parentOf(parent) !== ROOT; parent = parentOf(parent)) names.push(parent);
  return names;
}
