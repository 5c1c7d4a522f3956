// A batch as the JSONB that SQLite's json_each reads, made without a string for each name.
// The bytes that these return are valid until the next sort or call.
import { type Kernel, scratchKernel } from '../wasm/kernel.js';
import type { NameBatch } from './batch.js';
import { putBatch } from './sort.js';

/** The most that a name and a number take, beyond the name's bytes in a batch. */
const MEMBER_ROOM = 24;
/** Where a second number starts in a value of `jsonObject`. */
export const HIGH_BIT = 31;

/** `["a.com","b.com"]`: the first name, and every `stride`th after it. */
export function jsonArray(batch: NameBatch, stride = 1): Buffer {
  const kernel = scratchKernel();
  const { text, offsets } = putBatch(kernel, batch);
  return written(kernel, roomFor(batch), (to) => kernel.exports.writeNames(text, offsets, batch.count, stride, to));
}

/** `{"a.com":7,"b.com":2}`, for a tagged batch. With `highs`, each value has a second number above its tag. */
export function jsonObject(batch: NameBatch, highs?: Uint32Array): Buffer {
  const kernel = scratchKernel();
  const { text, offsets, tags } = putBatch(kernel, batch);
  const above = highs ? kernel.put(highs) : 0;
  return written(kernel, roomFor(batch), (to) =>
    kernel.exports.writePairs(text, offsets, batch.count, tags, above, to),
  );
}

/** `[7,12]`. */
export function jsonKeys(keys: BigUint64Array): Buffer {
  const kernel = scratchKernel();
  const address = kernel.put(keys);
  return written(kernel, keys.length * MEMBER_ROOM, (to) => kernel.exports.writeKeys(address, keys.length, to));
}

function roomFor(batch: NameBatch): number {
  return batch.bytes.length + batch.count * MEMBER_ROOM;
}

function written(kernel: Kernel, room: number, write: (to: number) => number): Buffer {
  const start = kernel.reserve(room);
  return kernel.bytes.subarray(start, write(start));
}
