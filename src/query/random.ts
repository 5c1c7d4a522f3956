import type { ZoneRow } from '../store/format/schema.js';
import { domainsOf } from '../store/read/name-page.js';
import { firstSeenFinder, presentInSlot } from '../store/read/names.js';
import { checkCount, type Reader } from '../store/read/reader.js';
import { scanZones } from '../store/read/scan.js';
import { DOMAIN_COLUMNS, SCOPE } from './options.js';
import type { Question } from './question.js';
import { sumOf } from './rows.js';
import type { Domain, RandomOptions } from './types.js';

/** Finding the name in one slot costs about as much as scanning this many. */
const ROWS_A_PICK = 200;
/** A scanned sample is shuffled in memory up to this size. A larger one is shuffled in pieces of this size. */
const SHUFFLED = 200_000;

/** Returns a whole number from 0 up to, but not including, the bound. */
type Draw = (bound: number) => number;

type Options = RandomOptions & { number?: number; limit?: number };

export const RANDOM: Question<Options> = {
  options: {
    number: { type: 'count', short: 'n', label: 'How many', help: 'how many (default: --limit, or 1)' },
    seed: { type: 'text', value: 'seed', label: 'Seed', help: 'draw the same sample each time' },
    zone: SCOPE.zone,
    limit: { ...SCOPE.limit, doors: ['command', 'http'] },
  },
  argument: 'number',
  answer: (reader, options) => random(reader, options.number as number, options),
  columns: () => DOMAIN_COLUMNS,
  plain: () => ['domain'],
  size: ({ number, limit }) => Math.min(number ?? limit ?? 1, limit ?? Number.POSITIVE_INFINITY),
};

/** Each present domain is equally likely, and none comes twice. */
function random(reader: Reader, count: number, options: RandomOptions): Generator<Domain> {
  return reader.answer(function* () {
    const zones = reader.zones(options.zone);
    const domains = sumOf(zones, (zone) => zone.domains);
    const wanted = Math.min(checkCount('-n', count), domains);
    const draw = seeded(String(options.seed ?? `${Math.random()}${Math.random()}`));
    if (wanted > 0) yield* (wanted * ROWS_A_PICK < domains ? bySlot : byScan)(reader, zones, wanted, draw);
  });
}

/** Slots have no gaps, so drawing them evenly, and passing over dropped names, is uniform. */
function* bySlot(reader: Reader, zones: ZoneRow[], wanted: number, draw: Draw): Generator<Domain> {
  const slots = sumOf(zones, (zone) => zone.slots);
  const firstSeen = firstSeenFinder(reader);
  const taken = new Set<number>();
  while (taken.size < wanted) {
    const pick = draw(slots);
    if (taken.has(pick)) continue;
    let slot = pick + 1;
    let index = 0;
    while (slot > zones[index].slots) slot -= zones[index++].slots;
    const zone = zones[index];
    const domain = presentInSlot(reader, zone, slot);
    if (domain === undefined) continue;
    taken.add(pick);
    yield { domain, zone: zone.name, first_seen: firstSeen(zone.id, slot) };
  }
}

/** Takes each name with the chance that is left: those still wanted, out of those still to come. */
function* byScan(reader: Reader, zones: ZoneRow[], wanted: number, draw: Draw): Generator<Domain> {
  let toCome = sumOf(zones, (zone) => zone.domains);
  let left = wanted;
  const held: Domain[] = [];
  for (const row of domainsOf(scanZones(reader, zones, { numbers: 'slot' }))) {
    if (draw(toCome--) >= left) continue;
    left--;
    const place = draw(held.length + 1);
    held.push(held[place] ?? row);
    held[place] = row;
    if (left === 0 || held.length === SHUFFLED) yield* held.splice(0);
    if (left === 0) return;
  }
}

/** A small fast chaotic generator (sfc32), started from the seed's text. */
function seeded(seed: string): Draw {
  let [a, b, c, counter] = [0x6a09e667, 0x3c6ef372, 0x510e527f, 1];
  const next = (): number => {
    const result = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result >>> 0;
  };
  for (const byte of Buffer.from(`${seed}.`)) {
    a ^= byte;
    for (let round = 0; round < 12; round++) next();
  }
  return (bound) => Math.floor((((next() >>> 11) * 2 ** 32 + next()) / 2 ** 53) * bound);
}
