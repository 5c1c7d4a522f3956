// Checks and copies a plain name, 16 bytes at a time.

/**
 * A byte's classes are the bits that its low half (first row) and its high half (second row) have in common:
 * 1 `-` and `.`; 2 digits; 4 and 8 letters; 16 `_`. The rows after those are 0x0f, 0x20, the letters' bits, and dots.
 * They are loaded because V8 takes several instructions to build a vector constant.
 */
// biome-ignore format: a row for each vector
const TABLES: usize = memory.data<u8>([
  10, 14, 14, 14, 14, 14, 14, 14, 14, 14, 12, 4, 4, 5, 5, 20,
  0, 0, 1, 2, 4, 24, 4, 8, 0, 0, 0, 0, 0, 0, 0, 0,
  15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
  32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32,
  12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12,
  46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46,
], 16);

/** The dots of the name last read, a bit each. */
export let dots: u64 = 0;

/** Copies 16 bytes in lower case. Returns a bit for each that a plain name cannot have. */
function lower(from: usize, to: usize): u64 {
  const block = v128.load(from);
  const halfByte = v128.load(TABLES, 32);
  const low = i8x16.swizzle(v128.load(TABLES), v128.and(block, halfByte));
  const high = i8x16.swizzle(v128.load(TABLES, 16), v128.and(i16x8.shr_u(block, 4), halfByte));
  const classes = v128.and(low, high);
  const none = i8x16.splat(0);
  const notLetters = i8x16.eq(v128.and(classes, v128.load(TABLES, 64)), none);
  v128.store(to, v128.or(block, v128.andnot(v128.load(TABLES, 48), notLetters)));
  return <u64>i8x16.bitmask(i8x16.eq(classes, none));
}

/** A bit for each dot in 32 bytes. */
export function dotsOf(at: usize): u64 {
  const dot = v128.load(TABLES, 80);
  const low = <u64>i8x16.bitmask(i8x16.eq(v128.load(at), dot));
  return low | ((<u64>i8x16.bitmask(i8x16.eq(v128.load(at, 16), dot))) << 16);
}

/** Copies a plain name of under 64 bytes, so that no label is too long. Returns its length, or 0. */
export function readName(from: usize, to: usize): i32 {
  let stops = inline.always(lower(from, to)) | (inline.always(lower(from + 16, to + 16)) << 16);
  let found = inline.always(dotsOf(from));
  if (stops == 0) {
    stops = (lower(from + 32, to + 32) << 32) | (lower(from + 48, to + 48) << 48);
    found |= dotsOf(from + 32) << 32;
  }
  const length = ctz(stops) & 63;
  found &= ((<u64>1) << length) - 1;
  dots = found;
  return (found & ((found << 1) | 1)) == 0 ? <i32>length : 0;
}
