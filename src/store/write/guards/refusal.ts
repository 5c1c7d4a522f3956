// Says what to do about a refused snapshot. Where the stored day is the odd one, forcing would keep its false changes.

import { daysBetween } from '../../../shared/days.js';
import { formatNumber } from '../../../shared/text.js';
import { undoCommand } from '../../commands.js';
import type { Connection } from '../../file/connection.js';
import { ZONE_LOAD, type ZoneLoadRow, type ZoneRow } from '../../format/schema.js';
import { stateSql } from '../../format/state.js';
import { openFailures } from '../../read/failures.js';
import { type Objection, serialLead } from './guards.js';
import type { Drops } from './runs.js';

const LONG_GAP_DAYS = 30;
/** How many of the changes of the zone's last load this one would reverse. */
const REVERSED = `SELECT total(${stateSql.isAdded('c')} AND (n.state = @dropped OR n.domain > @greatest)) AS additions,
    total(${stateSql.isDropped('c')} AND ${stateSql.isPresent('n.state')}) AS drops
  FROM zl_changes c CROSS JOIN zl_names n ON n.zone_id = c.zone_id AND n.domain = c.domain
  WHERE c.load_id = @load_id AND c.zone_id = @id AND (${stateSql.isAdded('c')} OR ${stateSql.isDropped('c')})`;

export interface Refusal {
  zone: string;
  reason: string;
  cure: string;
}

/** `date` is that of the refused snapshot. */
export function explainRefusal(connection: Connection, zone: ZoneRow, date: string, objection: Objection): Refusal {
  const earlier = openFailures(connection, zone.name).filter(
    ({ outcome, stored_load }) => outcome === 'refused' && (stored_load ?? zone.load_id) === zone.load_id,
  );
  const count = earlier.length === 0 ? '1 load has' : `${formatNumber(earlier.length + 1)} loads in a row have`;
  const stored = zone.date as string;
  const first = earlier.find((failure) => failure.date >= stored && failure.date < date);
  const force = first
    ? `--force on the first refused file that you trust, and then load the later ones. They began with ${first.source}, of ${first.date}`
    : '--force to load it anyway';
  const undo = (which: string): string => `run "${undoCommand(connection.path, zone.name, which)}"`;
  const gap = daysBetween(stored, first?.date ?? date);
  const cure = (): string => {
    if (isNearerToDayBefore(connection, zone, objection))
      return `This file is nearer to the day before, so the load of ${stored} may be the wrong one. If it is, ${undo(`--load ${zone.load_id}`)}, put its file aside, and load the refused ones again`;
    if (objection.kind === 'date' || (objection.kind === 'serial' && date === stored))
      return `With --force it would become the present, and every later change would be recorded as reversed. To fit it in, ${undo(date < stored ? `--after ${date}` : `--load ${zone.load_id}`)}, and load the days in order`;
    if (objection.kind === 'serial') return `If this is no old file, the zone has a new style of serial: use ${force}`;
    return `${gap > LONG_GAP_DAYS ? `After a gap of ${formatNumber(gap)} days, such a change may be true. ` : ''}Use ${force}`;
  };
  return {
    zone: zone.name,
    reason: `${objection.reason}. The stored day is ${stored}, and ${count} been refused since`,
    cure: cure(),
  };
}

function isNearerToDayBefore(connection: Connection, zone: ZoneRow, objection: Objection): boolean {
  const last = connection.get(ZONE_LOAD, zone.load_id, zone.id) as ZoneLoadRow;
  const before = connection.get<ZoneLoadRow>(ZONE_LOAD, last.previous, zone.id);
  if (!before) return false;
  if (objection.kind === 'drops') return reversesMostOf(last, objection.drops);
  if (objection.kind !== 'serial' || before.serial === null) return false;
  // With the very serial of the day before, it is only that day's file again.
  const lead = serialLead(objection.serial, before.serial);
  return lead > 0 && lead < -serialLead(objection.serial, zone.serial as number);
}

/** Whether the snapshot takes back most of that load's changes, and those make up most of its drops. */
function reversesMostOf(last: ZoneLoadRow, { connection, values, count }: Drops): boolean {
  if (last.added * 2 <= count) return false;
  const { additions, drops } = connection.get(REVERSED, values) as { additions: number; drops: number };
  return additions * 2 > count && (additions + drops) * 2 > last.added + last.dropped;
}
