// Writes one load's changes to one zone, in such a way that readers look past them until the load is published.

import type { NameBatch } from '../../names/batch.js';
import { HIGH_BIT, jsonArray, jsonObject } from '../../names/json.js';
import type { Connection } from '../file/connection.js';
import { rowsOf } from '../format/ranges.js';
import type { ZoneRow } from '../format/schema.js';
import { droppedState, hasHosts, NEVER_SEEN, PRESENT, stateSql } from '../format/state.js';
import { addAnchors, addCloserAnchors, lastSlot } from './anchors.js';
import type { Comparer } from './compare/comparer.js';
import type { ServedIndex } from './served.js';
import type { Strategy } from './strategies/strategy.js';

const UPDATE_STATE = 'ON CONFLICT DO UPDATE SET state = excluded.state';
const NEW_STATES = `zl_names SELECT ?, key, value >> ${HIGH_BIT}, value & ${2 ** HIGH_BIT - 1} FROM json_each(?)`;
/** Replacing a row saves a seek, but copies its page to a statement journal. That pays only if most rows of a page change. */
const UPDATE_MOST = `INSERT OR REPLACE INTO ${NEW_STATES}`;
const UPDATE_FEW = `INSERT OR FAIL INTO ${NEW_STATES} WHERE true ${UPDATE_STATE}`;
/** Whether name `n` has more happening to it than getting its first nameservers. */
const NO_GAIN = `(${stateSql.isAbsent('n.state')} OR EXISTS (
  SELECT 1 FROM zl_changes WHERE load_id = @loadId AND zone_id = n.zone_id AND domain = n.domain))`;

/** What the zones of one load share. */
export interface LoadContext {
  connection: Connection;
  strategy: Strategy;
  served: ServedIndex;
  comparer: Comparer;
  loadId: number;
}

export interface ChangeCounts {
  added: number;
  dropped: number;
  moved: number;
}

export class ZoneRows {
  /** A zone's first load logs no changes: all that it wrote is undone by removing the zone. */
  readonly baseline: boolean;
  /** Nor does a load that turns nameservers on log them: it is undone by taking them all away. */
  readonly gainsHosts: boolean;
  slots: number;

  constructor(
    private readonly context: LoadContext,
    private readonly zone: ZoneRow,
    keepsHosts: boolean,
  ) {
    this.baseline = zone.load_id === 0;
    this.gainsHosts = keepsHosts && !this.baseline && !zone.nameservers;
    this.slots = lastSlot(context.connection, zone);
    if (this.gainsHosts) context.served.open(zone.id);
  }

  /** Stores names that the zone has never had, with an anchor for every `stride` of them. */
  insert(names: NameBatch, stride: number): void {
    if (names.count === 0) return;
    const { connection, strategy, served, loadId } = this.context;
    const rows = { zoneId: this.zone.id, firstSlot: this.slots + 1, names };
    // The log comes first, so that whatever a strategy commits can be undone.
    if (!this.baseline) {
      const [columns, json] = names.tags ? ['key, value', jsonObject(names)] : [`value, ${PRESENT}`, jsonArray(names)];
      const sql = `INSERT OR REPLACE INTO zl_changes SELECT ?, ?, ${columns}, ${NEVER_SEEN} FROM json_each(?)`;
      connection.run(sql, loadId, rows.zoneId, json);
    }
    strategy.insert(rows);
    addAnchors(connection, rows, stride);
    if (names.tags) served.add(rows.zoneId, rows.firstSlot, names.tags);
    this.slots += names.count;
  }

  /** Drops names that are present, and that this load has not touched. */
  drop(names: string[]): void {
    if (names.length === 0) return;
    const { connection, loadId } = this.context;
    const these = 'zone_id = @zoneId AND domain IN (SELECT value FROM json_each(@names))';
    const values = { loadId, dropped: droppedState(loadId), zoneId: this.zone.id, names: JSON.stringify(names) };
    connection.run(
      `INSERT OR FAIL INTO zl_changes SELECT @loadId, zone_id, domain, @dropped, state FROM zl_names WHERE ${these}`,
      values,
    );
    connection.run(`UPDATE OR FAIL zl_names SET state = @dropped WHERE ${these}`, values);
  }

  /** If this load has dropped the name, only to meet it late, the state that it had. */
  stateBeforeDrop(name: string): number | undefined {
    const sql = 'SELECT prior FROM zl_changes WHERE load_id = ? AND zone_id = ? AND domain = ?';
    return this.context.connection.value(sql, this.context.loadId, this.zone.id, name);
  }

  /** Gives stored names the states that they are tagged with. */
  setStates(names: NameBatch, slots: Uint32Array): void {
    if (names.count === 0) return;
    const { connection, served, loadId } = this.context;
    const values = { loadId, zoneId: BigInt(this.zone.id), states: jsonObject(names) };
    const states = 'json_each(@states) j';
    if (!this.baseline) {
      connection.run(
        `INSERT INTO zl_changes SELECT @loadId, n.zone_id, n.domain, j.value, n.state
         FROM ${states} CROSS JOIN zl_names n WHERE n.zone_id = @zoneId AND n.domain = j.key ${this.gainsHosts ? `AND ${NO_GAIN}` : ''} ${UPDATE_STATE}`,
        values,
      );
      // A name that came late, or the rest of its nameservers, can take a change back.
      connection.run(
        `DELETE FROM zl_changes WHERE load_id = @loadId AND zone_id = @zoneId AND state = prior
           AND domain IN (SELECT key FROM ${states})`,
        values,
      );
    }
    this.update(UPDATE_FEW, names, slots);
    // Recovery finds only the last part of a first load's index.
    if (this.baseline) served.flush();
  }

  /** As `setStates`, for present names that get their first nameservers, and that this load has not touched. */
  gainHosts(names: NameBatch, slots: Uint32Array): void {
    if (names.count === 0) return;
    this.update(UPDATE_MOST, names, slots);
    addCloserAnchors(this.context.connection, this.zone.id, names, slots);
  }

  /** Takes every name's nameservers away. */
  loseHosts(): void {
    const { connection, loadId } = this.context;
    connection.inSteps(rowsOf.names(this.zone.id), (range, values) => {
      const where = `${range} AND ${stateSql.hasHosts('state')}`;
      connection.run(
        `INSERT INTO zl_changes SELECT ${loadId}, zone_id, domain, ${PRESENT}, state FROM zl_names WHERE ${where} ${UPDATE_STATE}`,
        values,
      );
      connection.run(`UPDATE zl_names SET state = ${PRESENT} WHERE ${where}`, values);
    });
  }

  counts(): ChangeCounts {
    if (this.baseline) return { added: this.slots, dropped: 0, moved: 0 };
    return this.context.connection.get(
      `SELECT count(*) FILTER (WHERE ${stateSql.isAdded('c')}) AS added, count(*) FILTER (WHERE ${stateSql.isDropped('c')}) AS dropped,
         count(*) FILTER (WHERE ${stateSql.isMoved('c')}) AS moved
       FROM zl_changes c WHERE load_id = ? AND zone_id = ?`,
      this.context.loadId,
      this.zone.id,
    ) as ChangeCounts;
  }

  private update(sql: string, names: NameBatch, slots: Uint32Array): void {
    const { connection, served } = this.context;
    connection.run(sql, BigInt(this.zone.id), jsonObject(names, slots));
    const states = names.tags as Uint32Array;
    if (states.some(hasHosts)) served.add(this.zone.id, slots, states);
  }
}
