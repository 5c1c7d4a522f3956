import type { NameBatch } from './batch.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

export interface Difference {
  /** Stored names that the batch lacks. */
  missing: string[];
  /** Indexes of the batch's names that are not stored, or are stored with another tag. */
  changed: number[];
}

/**
 * Compares a sorted batch with sorted stored names, whose text is framed as a batch's is.
 * Equal stretches are skipped as plain bytes, so only the differences cost a string.
 */
export function diffNames(stored: Buffer, storedTags: readonly number[] | undefined, batch: NameBatch): Difference {
  const { text, offsets, tags, count } = batch;
  const storedView = new DataView(stored.buffer, stored.byteOffset, stored.length);
  const batchView = new DataView(text.buffer, text.byteOffset, offsets[count]);
  const difference: Difference = { missing: [], changed: [] };
  let at = 0;
  let storedIndex = 0;
  let index = 0;
  for (;;) {
    const start = offsets[index];
    const equalTo = start + equalLength(storedView, at, batchView, start);
    for (; index < count && offsets[index + 1] <= equalTo; index++, storedIndex++) {
      if (tags && storedTags && tags[index] !== storedTags[storedIndex]) difference.changed.push(index);
    }
    at += offsets[index] - start;
    if (at === stored.length) break;
    const end = closingQuote(stored, at);
    const name = stored.toString('latin1', at + 1, end);
    if (index < count && batch.name(index) < name) {
      difference.changed.push(index++);
    } else {
      difference.missing.push(name);
      at = end + 2;
      storedIndex++;
    }
  }
  while (index < count) difference.changed.push(index++);
  return difference;
}

function equalLength(a: DataView, aStart: number, b: DataView, bStart: number): number {
  const limit = Math.min(a.byteLength - aStart, b.byteLength - bStart);
  let length = 0;
  while (length + 4 <= limit && a.getInt32(aStart + length, true) === b.getInt32(bStart + length, true)) length += 4;
  while (length < limit && a.getUint8(aStart + length) === b.getUint8(bStart + length)) length++;
  return length;
}

function closingQuote(text: Buffer, opening: number): number {
  let at = opening + 1;
  while (at < text.length && text[at] !== QUOTE) at += text[at] === BACKSLASH ? 2 : 1;
  return at;
}
