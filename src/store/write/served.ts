// Writes a load's part of zl_served, the index from sets of nameservers to the slots of their domains.

import { loggedSlots, serve } from '../cleanup/served.js';
import type { Connection } from '../file/connection.js';
import { rowsOf } from '../format/ranges.js';
import type { ZoneRow } from '../format/schema.js';
import { PART_BITS } from '../format/schema.js';
import { type IndexCalls, IndexWriter } from './index-writer.js';
import { Staging } from './staging.js';
import type { Strategy } from './strategies/strategy.js';

const PART_SLOTS = 2 ** PART_BITS;
const IN_PART = PART_SLOTS - 1;
const MAX_HELD = 2 * PART_SLOTS;
/** The first rows of a database are staged if they are many. They are copied in one transaction, so the log bounds them. */
const STAGED_ROWS = { least: 100_000, most: 32 * PART_SLOTS };

interface HeldPart {
  /** A state and a slot within the part, for each name. */
  pairs: Uint32Array;
  count: number;
}

/**
 * Rows are held back and written in key order, a part at a time, or each batch would dirty the whole part.
 * After a crash, `recover` writes those that were held or staged.
 */
export class ServedIndex {
  private readonly held = new Map<number, HeldPart>();
  /** The memory of the part last written, for the next. */
  private spare: Uint32Array = new Uint32Array(0);
  private count = 0;
  private zoneId = 0;
  private staging: Staging | undefined;
  private staged = 0;

  constructor(
    private readonly connection: Connection,
    private readonly strategy: Strategy,
    private readonly tempDir: string,
    private readonly stagedRows = STAGED_ROWS,
  ) {}

  /** `slots` is the first of consecutive slots, or each of them. */
  add(zoneId: number, slots: number | Uint32Array, states: Uint32Array): void {
    if (zoneId !== this.zoneId) this.flush();
    this.zoneId = zoneId;
    if (typeof slots !== 'number') this.writeBelow(slots.reduce((least, slot) => Math.min(least, slot)));
    for (let start = 0, end = 0; start < states.length; start = end) {
      const first = typeof slots === 'number' ? slots + start : slots[start];
      const number = first >>> PART_BITS;
      if (typeof slots === 'number') {
        end = Math.min(states.length, start + PART_SLOTS - (first & IN_PART));
        // The part before is now complete.
        if ((first & IN_PART) === 0) this.write(number - 1);
      } else while (end < states.length && slots[end] >>> PART_BITS === number) end++;
      const part = this.roomIn(number, end - start);
      const { pairs } = part;
      for (let i = start, at = 2 * part.count; i < end; i++, at += 2) {
        pairs[at] = states[i];
        pairs[at + 1] = (typeof slots === 'number' ? slots + i : slots[i]) & IN_PART;
      }
      part.count += end - start;
      this.count += end - start;
    }
    while (this.count > MAX_HELD) this.write([...this.held].reduce((a, b) => (b[1].count > a[1].count ? b : a))[0]);
  }

  flush(): void {
    for (const number of [...this.held.keys()]) this.write(number);
  }

  /** For the end of a batch. It may commit. */
  afterBatch(): void {
    if (this.staged >= this.stagedRows.most) this.unstage();
  }

  /** Writes all that is left. It may commit. */
  finish(): void {
    this.flush();
    this.unstage();
  }

  close(): void {
    this.staging?.close();
    this.staging = undefined;
  }

  /** Says that the zone may have nameservers from now on, so that undoing the load looks for them. */
  open(zoneId: number, part = 0): void {
    this.connection.run('INSERT OR IGNORE INTO zl_parts VALUES (?, ?)', zoneId, part);
  }

  /** Writes what an interrupted load of the zone may have been holding. */
  recover({ id: zoneId, load_id, pending, nameservers }: ZoneRow, lastSlot: number): void {
    const { connection } = this;
    const serveNames = (where: string, values: object): void =>
      serve(connection, `SELECT slot, state FROM zl_names WHERE ${where}`, values);
    const serveAll = (): void => connection.inSteps(rowsOf.names(zoneId), serveNames, PART_SLOTS);
    if (load_id === 0 && connection.get('SELECT 1 FROM zl_served WHERE zone_id = ?', zoneId)) {
      const from = 'SELECT min(domain) FROM zl_anchors WHERE zone_id = @zoneId AND slot + count > @first';
      serveNames(`zone_id = @zoneId AND slot >= @first AND domain >= (${from})`, {
        zoneId,
        first: lastSlot - (lastSlot % PART_SLOTS),
      });
    } else if (load_id === 0) {
      // The load was staging all its rows. They are written at once, or the next run would take some for all.
      connection.atomically(serveAll);
    } else if (!nameservers) serveAll();
    else
      connection.inSteps(rowsOf.changes(zoneId, pending as number), (logged, values) =>
        serve(connection, loggedSlots(logged, 'state'), values),
      );
  }

  /** Slots mostly rise with their names, so these parts seldom get more. Written now, they overlap with the parsers' work. */
  private writeBelow(slot: number): void {
    for (const number of [...this.held.keys()]) if (number < slot >>> PART_BITS) this.write(number);
  }

  private unstage(): void {
    this.staging?.copy('zl_served');
    this.close();
  }

  private destinationOf(rows: number): IndexCalls {
    const { connection, strategy } = this;
    if (!strategy.append && rows >= this.stagedRows.least)
      this.staging ??= Staging.open(connection, 'zl_served', this.tempDir);
    if (this.staging) this.staged += rows;
    return this.staging ?? new IndexWriter(connection, strategy.append, this.tempDir);
  }

  private roomIn(number: number, more: number): HeldPart {
    let part = this.held.get(number);
    if (!part) {
      part = { pairs: this.spare, count: 0 };
      this.spare = new Uint32Array(0);
      this.held.set(number, part);
    }
    if (2 * (part.count + more) > part.pairs.length) {
      const { pairs } = part;
      part.pairs = new Uint32Array(4 * (part.count + more));
      part.pairs.set(pairs.subarray(0, 2 * part.count));
    }
    return part;
  }

  private write(number: number): void {
    const part = this.held.get(number);
    if (!part) return;
    this.held.delete(number);
    this.count -= part.count;
    this.spare = part.pairs;
    const { zoneId } = this;
    this.open(zoneId, number);
    this.destinationOf(part.count).writeServed({ zoneId, part: number, pairs: part.pairs.subarray(0, 2 * part.count) });
  }
}
