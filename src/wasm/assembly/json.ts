// Writes JSONB, SQLite's binary JSON (https://sqlite.org/jsonb.html), which it reads without parsing and which has no escapes.
// An element is a header and its contents. The header's first byte has the type, and says how many bytes the size takes.
import { copy } from './bytes';
import { writeNumber } from './digits';

const SIZE_IN_1_BYTE = 0xc0;
const SIZE_IN_4_BYTES = 0xe0;
const INTEGER = 3;
const RAW_TEXT = 10;
const ARRAY = 11;
const OBJECT = 12;
const LONG_HEADER = 5;

/** Writes an array of every `stride`th name, and returns its end. */
export function writeNames(text: usize, textOffsets: usize, count: usize, stride: usize, to: usize): usize {
  let end = to + LONG_HEADER;
  for (let i: usize = 0; i < count; i += stride) end = inline.always(writeName(end, text, textOffsets + i * 4));
  return close(to, ARRAY, end);
}

/** Writes an object from each name to its tag, and returns its end. Unless `highs` is 0, its numbers are added from bit 31 up. */
export function writePairs(text: usize, textOffsets: usize, count: usize, tags: usize, highs: usize, to: usize): usize {
  let end = to + LONG_HEADER;
  for (let i: usize = 0; i < count; i++) {
    const value = ((highs == 0 ? 0 : <u64>load<u32>(highs + i * 4)) << 31) | load<u32>(tags + i * 4);
    end = inline.always(writeName(end, text, textOffsets + i * 4));
    end = inline.always(writeInteger(end, value));
  }
  return close(to, OBJECT, end);
}

/** Writes an array of keys of 64 bits, and returns its end. */
export function writeKeys(keys: usize, count: usize, to: usize): usize {
  let end = to + LONG_HEADER;
  for (let i: usize = 0; i < count; i++) end = inline.always(writeInteger(end, load<u64>(keys + i * 8)));
  return close(to, ARRAY, end);
}

/** Copies a name from between its quotes. */
function writeName(to: usize, text: usize, offset: usize): usize {
  const length = load<u32>(offset, 4) - load<u32>(offset) - 3;
  inline.always(copy(to + LONG_HEADER, text + load<u32>(offset) + 1, length));
  return inline.always(close(to, RAW_TEXT, to + LONG_HEADER + length));
}

function writeInteger(to: usize, value: u64): usize {
  const end = inline.always(writeNumber(to + 2, value));
  store<u8>(to, SIZE_IN_1_BYTE | INTEGER);
  store<u8>(to, end - to - 2, 1);
  return end;
}

/** Writes the long header of an element whose contents are in place, and returns `end`. */
function close(start: usize, type: i32, end: usize): usize {
  store<u8>(start, SIZE_IN_4_BYTES | type);
  store<u32>(start, bswap<u32>(<u32>(end - start - LONG_HEADER)), 1);
  return end;
}
