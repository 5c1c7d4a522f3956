// Writes one load's changes to one zone, in such a way that readers look past them until the load is published.
import type { NameBatch } from '../names/batch.js';
import { jsonArray, jsonObject } from '../names/json.js';
import type { Connection } from './connection.js';
import { PRESENT, type ZoneRow } from './schema.js';
import type { ServedIndex } from './served.js';
import type { Strategy } from './strategies/strategy.js';

export interface Tools {
  connection: Connection;
  strategy: Strategy;
  served: ServedIndex;
  loadId: number;
}

export interface StoredName {
  domain: string;
  slot: number;
  state: number;
}

export interface ChangeCounts {
  added: number;
  dropped: number;
  moved: number;
}

const THIS_NAME = 'zone_id = ? AND domain = ?';

export class ZoneRows {
  /** A zone's first load logs no changes: all that it wrote is undone by removing the zone. */
  readonly baseline: boolean;
  slots: number;

  constructor(
    private readonly tools: Tools,
    private readonly zone: ZoneRow,
  ) {
    this.baseline = zone.load_id === 0;
    const sql = 'SELECT slot + count - 1 FROM zl_anchors WHERE zone_id = ? ORDER BY slot DESC LIMIT 1';
    this.slots = tools.connection.value<number | undefined>(sql, zone.id) ?? 0;
  }

  /** Stores names that the zone has never had, with an anchor for every `stride` of them. */
  insert(names: NameBatch, stride: number): void {
    if (names.count === 0) return;
    const { connection, strategy, served, loadId } = this.tools;
    const rows = { zoneId: this.zone.id, firstSlot: this.slots + 1, names };
    // The log comes first, so that whatever a strategy commits can be undone.
    if (!this.baseline) {
      const [columns, json] = names.tags ? ['key, value', jsonObject(names)] : [`value, ${PRESENT}`, jsonArray(names)];
      const sql = `INSERT OR REPLACE INTO zl_changes SELECT ?, ?, ${columns}, 0 FROM json_each(CAST(? AS TEXT))`;
      connection.run(sql, loadId, rows.zoneId, json);
    }
    strategy.insert(rows);
    const anchored = Array.from({ length: Math.ceil(names.count / stride) }, (_, index) => names.name(index * stride));
    connection.run(
      `INSERT OR FAIL INTO zl_anchors
       SELECT @zoneId, @firstSlot + key * @stride, min(@stride, @count - key * @stride), value FROM json_each(@anchored)`,
      {
        zoneId: rows.zoneId,
        firstSlot: rows.firstSlot,
        stride,
        count: names.count,
        anchored: JSON.stringify(anchored),
      },
    );
    if (names.tags) served.add(rows.zoneId, rows.firstSlot, names.tags, this.baseline);
    this.slots += names.count;
  }

  /** Drops names that are present, and that this load has not touched. */
  drop(names: string[]): void {
    if (names.length === 0) return;
    const { connection, loadId } = this.tools;
    const these = 'zone_id = @zoneId AND domain IN (SELECT value FROM json_each(@names))';
    const values = { loadId, zoneId: this.zone.id, names: JSON.stringify(names) };
    connection.run(
      `INSERT OR FAIL INTO zl_changes SELECT @loadId, zone_id, domain, -@loadId, state FROM zl_names WHERE ${these}`,
      values,
    );
    connection.run(`UPDATE OR FAIL zl_names SET state = -@loadId WHERE ${these}`, values);
  }

  setState(stored: StoredName, state: number): void {
    const { connection, served, loadId } = this.tools;
    const key = [this.zone.id, stored.domain];
    if (!this.baseline) {
      connection.begin();
      const sql =
        'INSERT INTO zl_changes VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET state = excluded.state RETURNING prior';
      // A name that came late, or the rest of its nameservers, can take a change back.
      if (connection.value(sql, loadId, ...key, state, stored.state) === state) {
        connection.run(`DELETE FROM zl_changes WHERE load_id = ? AND ${THIS_NAME}`, loadId, ...key);
      }
    }
    connection.run(`UPDATE zl_names SET state = ? WHERE ${THIS_NAME}`, state, ...key);
    if (state > PRESENT) served.addOne(this.zone.id, stored.slot, state);
  }

  counts(): ChangeCounts {
    if (this.baseline) return { added: this.slots, dropped: 0, moved: 0 };
    return this.tools.connection.get(
      `SELECT count(*) FILTER (WHERE prior < 1) AS added, count(*) FILTER (WHERE state < 1) AS dropped,
         count(*) FILTER (WHERE prior > 1 AND state > 1) AS moved
       FROM zl_changes WHERE load_id = ? AND zone_id = ?`,
      this.tools.loadId,
      this.zone.id,
    ) as ChangeCounts;
  }
}
