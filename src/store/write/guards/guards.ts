// A snapshot drops whatever it lacks, so a wrong or incomplete file must not pass for one.

import { formatNumber } from '../../../shared/text.js';
import type { Connection } from '../../file/connection.js';
import type { ZoneRow } from '../../format/schema.js';
import type { InputTotals } from '../jobs.js';
import type { ZoneMerge } from '../zone-merge.js';
import { findCut } from './cut.js';
import { findHole, isHollowed } from './holes.js';
import { Drops } from './runs.js';

const SMALLEST_LARGE_ZONE = 1000;

/** Why a snapshot is not believed. */
export type Objection = { reason: string } & (
  | { kind: 'date' | 'unclosed' }
  | { kind: 'serial'; serial: number }
  | { kind: 'drops'; drops: Drops }
);

/** Serials wrap (RFC 1982): this is negative if `serial` lies in the half of the circle behind `other`. */
export const serialLead = (serial: number, other: number): number => (serial - other) | 0;

export function judgeAge(zone: ZoneRow, date: string, serial: number | null): Objection | undefined {
  const snapshot = `this snapshot of ${zone.name}`;
  if (zone.date !== null && date < zone.date)
    return { kind: 'date', reason: `${snapshot} is dated ${date}, older than the stored one of ${zone.date}` };
  if (zone.serial === null || serial === null || serialLead(serial, zone.serial) >= 0) return undefined;
  const reason = `${snapshot} has serial ${serial}, older than the stored serial ${zone.serial}`;
  return { kind: 'serial', serial, reason };
}

export function judgeClosing(zone: ZoneRow, { closed, lines }: InputTotals): Objection | undefined {
  if (!zone.closed || closed) return undefined;
  const ends = `this one ends after ${formatNumber(lines)} lines without it, so it may be cut short`;
  return { kind: 'unclosed', reason: `the last snapshot of ${zone.name} had a closing SOA, but ${ends}` };
}

/** For a snapshot that has been merged up to its greatest name. `lastOwner` is the owner of its last record. */
export function judgeDrops(
  connection: Connection,
  merge: ZoneMerge,
  { closed, lastLine }: InputTotals,
  lastOwner: string | null,
): Objection | undefined {
  if (merge.rows.baseline) return undefined;
  const { name, domains } = merge.zone;
  const drops = new Drops(connection, merge);
  const share = Math.round((drops.count / domains) * 100);
  const massDrop = `this snapshot would drop ${formatNumber(drops.count)} of the ${formatNumber(domains)} domains of ${name} (${share}%)`;
  const isLarge = domains >= SMALLEST_LARGE_ZONE;
  let reason = isLarge && drops.count * 5 > domains ? massDrop : undefined;
  if (!closed)
    reason ??= findCut(drops, lastLine, lastOwner) ?? (!isLarge && isHollowed(drops) ? massDrop : findHole(drops));
  return reason === undefined ? undefined : { kind: 'drops', drops, reason };
}
