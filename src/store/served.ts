// zl_served: the index from sets of nameservers to their domains.
import { NameBatch } from '../names/batch.js';
import { jsonArray, jsonObject } from '../names/json.js';
import { sortByTag } from '../names/sort.js';
import type { Connection } from './connection.js';
import { PART_BITS, PRESENT } from './schema.js';
import type { NewRows } from './strategies/strategy.js';

/** A set with this many names in a part gets a statement of its own, which reads less JSON for each name. */
const MANY = 24;

/** A zone's first load holds back each part until it is complete, and writes it in key order. */
export class ServedIndex {
  private held: NameBatch[] = [];
  private zoneId = 0;
  private part = 0;

  constructor(private readonly connection: Connection) {}

  /** With `hold`, the last part stays in memory, and after a crash `recover` must write it. */
  add({ zoneId, firstSlot, names }: NewRows, hold: boolean): void {
    for (let start = 0; start < names.count; ) {
      const part = (firstSlot + start) >>> PART_BITS;
      if (zoneId !== this.zoneId || part !== this.part) this.flush();
      this.zoneId = zoneId;
      this.part = part;
      const end = (part + 1) * 2 ** PART_BITS - firstSlot;
      this.held.push(names.slice(start, end));
      start = end;
    }
    if (!hold) this.flush();
  }

  addOne(zoneId: number, slot: number, setId: number, domain: string): void {
    this.notePart(zoneId, slot >>> PART_BITS);
    this.connection.run(
      'INSERT OR IGNORE INTO zl_served VALUES (?, ?, ?, ?)',
      zoneId,
      slot >>> PART_BITS,
      setId,
      domain,
    );
  }

  flush(): void {
    if (this.held.length === 0) return;
    const names = sortByTag(NameBatch.concat(this.held));
    const tags = names.tags as Uint32Array;
    this.held = [];
    this.notePart(this.zoneId, this.part);
    let unwritten = tags.lastIndexOf(PRESENT) + 1;
    for (let start = unwritten, end = start; start < names.count; start = end) {
      while (end < names.count && tags[end] === tags[start]) end++;
      if (end - start < MANY) continue;
      this.writePairs(names.slice(unwritten, start));
      const sql = 'INSERT OR IGNORE INTO zl_served SELECT ?, ?, ?, value FROM json_each(CAST(? AS TEXT))';
      this.connection.run(
        sql,
        BigInt(this.zoneId),
        BigInt(this.part),
        BigInt(tags[start]),
        jsonArray(names.slice(start, end)),
      );
      unwritten = end;
    }
    this.writePairs(names.slice(unwritten));
  }

  /** Writes the part that an interrupted first load of the zone was holding. */
  recover(zoneId: number, lastSlot: number): void {
    const part = lastSlot >>> PART_BITS;
    this.notePart(zoneId, part);
    this.connection.run(
      `INSERT OR IGNORE INTO zl_served SELECT zone_id, @part, state, domain FROM zl_names
       WHERE zone_id = @zoneId AND slot >= @first AND state > ${PRESENT}
         AND domain >= (SELECT min(domain) FROM zl_anchors WHERE zone_id = @zoneId AND slot + count > @first)`,
      { zoneId, part, first: part * 2 ** PART_BITS },
    );
  }

  private writePairs(names: NameBatch): void {
    if (names.count === 0) return;
    const sql = 'INSERT OR IGNORE INTO zl_served SELECT ?, ?, value, key FROM json_each(CAST(? AS TEXT))';
    this.connection.run(sql, BigInt(this.zoneId), BigInt(this.part), jsonObject(names));
  }

  private notePart(zoneId: number, part: number): void {
    this.connection.run('INSERT OR IGNORE INTO zl_parts VALUES (?, ?)', zoneId, part);
  }
}
