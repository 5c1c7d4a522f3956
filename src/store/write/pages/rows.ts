// The tables whose pages can be written directly, and the rows that each takes.
import type { NameBatch } from '../../../names/batch.js';
import { putBatch } from '../../../names/sort.js';
import type { Kernel } from '../../../wasm/kernel.js';

/** Each one's columns, as src/wasm/assembly/leaf.ts numbers them. */
export const COLUMNS = {
  zl_names: 0,
  zl_set_hosts: 1,
  zl_host_sets_by_set: 1,
  zl_host_sets: 2,
  zl_set_digests: 3,
  zl_served: 4,
};

/** These hold hosts, or digests in hex, each tagged with the id of its set. */
type SetTable = Exclude<keyof typeof COLUMNS, 'zl_names' | 'zl_served'>;

/** Rows in the table's own order. */
export type TableRows =
  | { table: 'zl_names'; zoneId: number; firstSlot: number; names: NameBatch }
  | { table: SetTable; names: NameBatch }
  | { table: 'zl_served'; zoneId: number; base: bigint; keys: BigUint64Array };

/** Hands the rows to the kernel, and returns how many they are. */
export function putRows(kernel: Kernel, rows: TableRows): number {
  if (rows.table === 'zl_served') {
    kernel.exports.setRows(rows.zoneId, rows.base, 0, 0, kernel.put(rows.keys), rows.keys.length);
    return rows.keys.length;
  }
  const { text, offsets, tags } = putBatch(kernel, rows.names);
  const { zoneId, firstSlot } = rows.table === 'zl_names' ? rows : { zoneId: 0, firstSlot: 0 };
  kernel.exports.setRows(zoneId, BigInt(firstSlot), text, offsets, tags, rows.names.count);
  return rows.names.count;
}
