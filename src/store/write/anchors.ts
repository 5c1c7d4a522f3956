// zl_anchors leads from a slot to a name a short walk before its own. Each slot in use has exactly one anchor.

import type { NameBatch } from '../../names/batch.js';
import { jsonArray } from '../../names/json.js';
import type { Connection } from '../file/connection.js';
import type { ZoneRow } from '../format/schema.js';
import { ANCHOR_REACH } from '../format/schema.js';
import type { NewRows } from './strategies/strategy.js';

const ANCHOR_OF = '(SELECT max(slot) FROM zl_anchors WHERE zone_id = @zoneId AND slot <= value)';

/** The last slot that the zone has given out, to a pending load too. */
export function lastSlot(connection: Connection, zone: ZoneRow): number {
  const sql = 'SELECT slot + count - 1 FROM zl_anchors WHERE zone_id = ? ORDER BY slot DESC LIMIT 1';
  return Math.max(zone.slots, connection.value<number | undefined>(sql, zone.id) ?? 0);
}

export function addAnchors(connection: Connection, { zoneId, firstSlot, names }: NewRows, stride: number): void {
  connection.run(
    `INSERT OR FAIL INTO zl_anchors
     SELECT @zoneId, @firstSlot + key * @stride, min(@stride, @count - key * @stride), value FROM json_each(@anchored)`,
    { zoneId, firstSlot, stride, count: names.count, anchored: jsonArray(names, stride) },
  );
}

/** Splits the anchors of stored names, to the reach that queries by nameserver need. */
export function addCloserAnchors(connection: Connection, zoneId: number, names: NameBatch, slots: Uint32Array): void {
  const pairs: string[] = [];
  const ends: number[] = [];
  for (let i = 0; i < slots.length; i++) {
    if (slots[i] % ANCHOR_REACH.withNameservers !== 1) continue;
    pairs.push(`${JSON.stringify(names.name(i))}:${slots[i]}`);
    ends.push(slots[i] - 1);
  }
  connection.run(
    `INSERT OR IGNORE INTO zl_anchors SELECT @zoneId, value,
       (SELECT slot + count FROM zl_anchors WHERE zone_id = @zoneId AND slot <= value ORDER BY slot DESC LIMIT 1) - value, key
     FROM json_each(@pairs)`,
    { zoneId, pairs: `{${pairs}}` },
  );
  connection.run(
    `UPDATE zl_anchors SET count = min(count, j.value - slot + 1)
     FROM (SELECT value, ${ANCHOR_OF} AS anchor FROM json_each(@ends)) j WHERE zone_id = @zoneId AND slot = j.anchor`,
    { zoneId, ends: JSON.stringify(ends) },
  );
  if (connection.get('SELECT 1 FROM zl_gaps WHERE zone_id = ?', zoneId)) trimAnchors(connection, zoneId, ends);
}

/** Shortens the anchors of these slots until each ends in a name, and not in a gap. */
export function trimAnchors(connection: Connection, zoneId: number, slots: number[]): void {
  const these = `zone_id = @zoneId AND slot IN (SELECT ${ANCHOR_OF} FROM json_each(@slots))`;
  const endsInGap =
    'EXISTS (SELECT 1 FROM zl_gaps g WHERE g.zone_id = @zoneId AND g.slot = zl_anchors.slot + count - 1)';
  const shorten = connection.prepare(
    `UPDATE zl_anchors SET count = count - 1 WHERE ${these} AND ${endsInGap} RETURNING slot, count`,
  );
  for (let left = slots; left.length > 0; ) {
    const shortened = shorten.all({ zoneId, slots: JSON.stringify(left) }) as { slot: number; count: number }[];
    for (const { slot, count } of shortened)
      if (count === 0) connection.run('DELETE FROM zl_anchors WHERE zone_id = ? AND slot = ?', zoneId, slot);
    left = shortened.filter(({ count }) => count > 0).map(({ slot }) => slot);
  }
}
