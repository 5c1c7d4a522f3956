// Finds single names, by name or by slot.

import type { NameBatch } from '../../names/batch.js';
import { jsonArray } from '../../names/json.js';
import { memoize } from '../../shared/memoize.js';
import { isFormat1 } from '../format/format1.js';
import { IS_PRESENT, IS_PUBLISHED, nameInSlot, STATE, type ZoneRow } from '../format/schema.js';
import { priorsOf, stateThen, type ZoneView } from './past.js';
import type { Reader } from './reader.js';

/** A name's row: `index` is its tag in the batch that asked for it. */
export interface FoundName {
  index: number;
  slot: number;
  state: number;
}

const FIND = `SELECT '[' || group_concat(j.key || ',' || n.slot || ',' || ${STATE}) || ']'
  FROM zl_zones z CROSS JOIN json_each(?) j CROSS JOIN zl_names n ON n.zone_id = z.id AND n.domain = j.value
  WHERE z.id = ? AND ${IS_PUBLISHED}`;
const IN_SLOT = `SELECT n.domain FROM zl_zones z CROSS JOIN zl_names n ON n.zone_id = z.id AND n.domain = ${nameInSlot('@slot')}
  WHERE z.id = @id AND ${IS_PRESENT}`;

/** The names of a sorted, tagged batch that the zone has ever had, or had had by then. */
export function findNames(reader: Reader, zone: ZoneView, names: NameBatch): FoundName[] {
  const rows: number[] = JSON.parse(reader.value<string | null>(FIND, jsonArray(names), zone.id) ?? '[]');
  const tags = names.tags as Uint32Array;
  const found: FoundName[] = [];
  const domains: string[] = [];
  for (let at = 0; at < rows.length; at += 3) {
    if (rows[at + 1] > zone.slots) continue;
    found.push({ index: tags[rows[at]], slot: rows[at + 1], state: rows[at + 2] });
    if (zone.later) domains.push(names.name(rows[at]));
  }
  const priors = priorsOf(reader, zone, domains);
  for (const [at, domain] of domains.entries()) found[at].state = stateThen(zone, found[at].state, priors.get(domain));
  return found;
}

/** The name in a slot, from 1 to the zone's `slots`, if it is present. */
export function presentInSlot(reader: Reader, zone: ZoneRow, slot: number): string | undefined {
  const gap = 'SELECT 1 FROM zl_gaps WHERE zone_id = ? AND slot = ?';
  if (!isFormat1(reader) && reader.has(gap, zone.id, slot)) return undefined;
  return reader.value(IN_SLOT, { id: zone.id, slot: BigInt(slot) });
}

/** Every row, with dropped names and those of an unfinished load. */
export function countStoredNames(reader: Reader): number {
  return reader.value('SELECT count(*) FROM zl_names');
}

/** A function from a zone and a slot to the date on which that name was first seen. */
export function firstSeenFinder(reader: Reader): (zoneId: number, slot: number) => string {
  const finderOf = memoize((zoneId: number) => firstSeenIn(reader, zoneId));
  return (zoneId, slot) => finderOf(zoneId)(slot);
}

/** The same for one zone. It has read all that it needs by the time that it returns. */
export function firstSeenIn(reader: Reader, zoneId: number): (slot: number) => string {
  const sql = 'SELECT last_slot, date FROM zl_arrivals WHERE zone_id = ? ORDER BY last_slot';
  const arrivals = reader.tuples<[lastSlot: number, date: string]>(sql, zoneId);
  return (slot) => {
    // Most names came with the first load, so the search is short.
    let index = 0;
    while (arrivals[index][0] < slot) index++;
    return arrivals[index][1];
  };
}

/** As the view `domains` has it. */
export function domainId(zone: ZoneRow, slot: number): number {
  return (zone.id - 1) * 2 ** 32 + slot;
}
