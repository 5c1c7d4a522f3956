// Sorts and writes the rows of the indexes of nameservers, into the database itself or into a staged one.
import { NameBatch, type PackedNames } from '../../names/batch.js';
import { ExternalSort } from '../../names/external-sort.js';
import { jsonKeys, jsonObject } from '../../names/json.js';
import { sortKeys } from '../../names/sort.js';
import type { Connection } from '../file/connection.js';
import { PART_BITS, PART_SHIFT } from '../format/schema.js';
import type { Strategy } from './strategies/strategy.js';

/** Sorting a run takes several times its size in memory, while the table of digests grows too. */
const RUN_BYTES = 2 << 20;
const ROWS_A_STEP = 65_536;
const ANY_FROM = 'SELECT 1 FROM zl_served WHERE (zone_id, key) >= (?, ?)';
const INSERT_SERVED = 'INSERT OR IGNORE INTO zl_served SELECT ?, ? + value FROM json_each(?)';
const SELECTS = { zl_host_sets: 'key, value', zl_set_digests: 'unhex(key), value' };

export type SetIndex = keyof typeof SELECTS;

/** Rows of one part of zl_served. */
export interface ServedRows {
  zoneId: number;
  part: number;
  /** A state and a slot within the part, for each name. */
  pairs: Uint32Array;
}

/** Each is tagged with the id of its set. */
export type SetRows = Record<'hosts' | 'digests', PackedNames>;

export interface IndexCalls {
  writeServed(rows: ServedRows): void;
  /** Keeps rows for `writeSets`. They must come in the order of their sets. */
  addSets(rows: SetRows): void;
  /** Writes the rows that are kept for a table, if any are left. */
  writeSets(table: SetIndex): void;
}

export class IndexWriter implements IndexCalls {
  private readonly sorters: Record<SetIndex, ExternalSort>;

  /** With `append`, the indexes of sets must be empty, and each can be written only once. */
  constructor(
    private readonly connection: Connection,
    private readonly append: Strategy['append'],
    tempDir: string,
  ) {
    const sorter = (): ExternalSort => new ExternalSort(tempDir, undefined, RUN_BYTES);
    this.sorters = { zl_host_sets: sorter(), zl_set_digests: sorter() };
  }

  writeServed({ zoneId, part, pairs }: ServedRows): void {
    const { connection, append } = this;
    const keys = sortKeys(pairs, PART_BITS);
    const base = BigInt(part) << BigInt(PART_SHIFT);
    if (keys.length === 0) return;
    if (append && !connection.get(ANY_FROM, zoneId, base + keys[0])) append({ table: 'zl_served', zoneId, base, keys });
    else connection.run(INSERT_SERVED, BigInt(zoneId), base, jsonKeys(keys));
  }

  addSets(rows: SetRows): void {
    const hosts = NameBatch.unpack(rows.hosts);
    // This index of zl_host_sets has the entries of zl_set_hosts. Nothing reads it before its table has been filled.
    if (hosts.count > 0) this.append?.({ table: 'zl_host_sets_by_set', names: hosts });
    this.sorters.zl_host_sets.add(hosts);
    this.sorters.zl_set_digests.add(NameBatch.unpack(rows.digests));
  }

  writeSets(table: SetIndex): void {
    const { connection, append } = this;
    // A run that was killed may have written some of the rows.
    const sql = `INSERT OR IGNORE INTO ${table} SELECT ${SELECTS[table]} FROM json_each(?)`;
    for (const rows of this.sorters[table].drain()) {
      for (let start = 0; start < rows.count; start += ROWS_A_STEP) {
        const names = rows.slice(start, start + ROWS_A_STEP);
        if (append) append({ table, names });
        else connection.run(sql, jsonObject(names));
        connection.step();
      }
    }
    this.sorters[table].close();
  }

  close(): void {
    for (const sorter of Object.values(this.sorters)) sorter.close();
  }
}
