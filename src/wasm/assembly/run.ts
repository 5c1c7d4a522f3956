// The fastest path: a run of NS lines that are laid out alike but for their TTLs, with short, absolute, lower-case names.
// That is nearly all of a CZDS file. The checks are those of scan.ts, but nothing is copied until it is stored.
import { sharedLength } from './bytes';
import { APEX, MAX_RUN_HOSTS } from './layout';
import { addNameOfRun, isFull } from './output';
import { areManyWaiting, extendSet, hostCount, hostsEnd } from './sets';

const DOT = 0x2e;
const DOT_AND_NEWLINE = 0x0a2e;

/** The lines that the latest run took. */
export let runLines: i32 = 0;
/** The length of what the last NS line had between its owner and its host. 0 allows no run. */
export let layoutLength: i32 = 0;
const LAYOUT: usize = memory.data(32);

/** As the tables in name.ts, but with no capitals: the two halves' classes, then 0x0f, and dots. */
// biome-ignore format: a row for each vector
const TABLES: usize = memory.data<u8>([
  10, 14, 14, 14, 14, 14, 14, 14, 14, 14, 12, 4, 4, 5, 5, 20,
  0, 0, 1, 2, 0, 16, 4, 8, 0, 0, 0, 0, 0, 0, 0, 0,
  15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
  46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46, 46,
], 16);

/** A bit for each of 16 bytes that ends a plain name. The second of two dots does. */
function stopsOf(at: usize, lows: v128, highs: v128, halfByte: v128, dot: v128): u32 {
  const block = v128.load(at);
  const low = i8x16.swizzle(lows, v128.and(block, halfByte));
  const high = i8x16.swizzle(highs, v128.and(i16x8.shr_u(block, 4), halfByte));
  const twoDots = v128.and(i8x16.eq(block, dot), i8x16.eq(v128.load(at - 1), dot));
  return <u32>i8x16.bitmask(v128.or(twoDots, i8x16.eq(v128.and(low, high), i8x16.splat(0))));
}

/** At most 32. The tables are passed down so that they stay in registers. */
function lengthOf(at: usize, lows: v128, highs: v128, halfByte: v128, dot: v128): i32 {
  const first = inline.always(stopsOf(at, lows, highs, halfByte, dot));
  return <i32>ctz(first | (inline.always(stopsOf(at + 16, lows, highs, halfByte, dot)) << 16));
}

function sharedStart(at: usize, expected: v128): i32 {
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), expected)));
}

/** Whether a host surely sorts after the one before it. */
function follows(host: usize, length: i32, previous: usize): i32 {
  const shared = inline.always(sharedStart(host, v128.load(previous)));
  return <i32>(shared < length) & <i32>(load<u8>(host + shared) > load<u8>(previous + shared));
}

/** The length of the blank and the TTL that come next, or 0. */
function ttlLength(at: usize): i32 {
  const values = i8x16.sub(v128.load(at, 1), i8x16.splat(0x30));
  const digits = ctz(~i8x16.bitmask(i8x16.lt_u(values, i8x16.splat(10))));
  return select(1 + digits, 0, i32(load<u8>(at) == load<u8>(LAYOUT)) & i32(<u32>(digits - 1) < 9));
}

/** The length of the layout that comes next, if only its TTL differs. Else 0. */
function lengthWithOtherTtl(at: usize): i32 {
  const usual = inline.always(ttlLength(LAYOUT));
  const other = inline.always(ttlLength(at));
  const rest = layoutLength - usual;
  return usual > 0 && sharedStart(at + other, v128.load(LAYOUT + usual)) >= rest ? other + rest : 0;
}

export function setLayout(middle: v128, length: i32): void {
  v128.store(LAYOUT, middle);
  layoutLength = length <= 16 ? length : 0;
}

/** Returns the start of the first line that is not taken. */
export function scanRun(from: usize, end: usize, apexLength: i32): usize {
  return inline.always(takeLines(from, end, apexLength, false));
}

export function scanRunWithHosts(from: usize, end: usize, apexLength: i32): usize {
  return inline.always(takeLines(from, end, apexLength, true));
}

function takeLines(from: usize, end: usize, apexLength: i32, hosts: bool): usize {
  const lows = v128.load(TABLES);
  const highs = v128.load(TABLES, 16);
  const halfByte = v128.load(TABLES, 32);
  const dot = v128.load(TABLES, 48);
  const apex = v128.load(APEX);
  let lines = 0;
  let at = from;
  while (at < end && !inline.always(isFull()) && !(hosts && inline.always(areManyWaiting()))) {
    const owner = at;
    const length = inline.always(lengthOf(owner, lows, highs, halfByte, dot)) - 1;
    if (length <= apexLength || load<u8>(owner) == DOT || load<u8>(owner + length) != DOT) break;
    if (sharedStart(owner + length - apexLength, apex) < apexLength) break;
    let middleLength = layoutLength;
    if (sharedStart(owner + length + 1, v128.load(LAYOUT)) < middleLength) {
      middleLength = inline.always(lengthWithOtherTtl(owner + length + 1));
      if (middleLength == 0) break;
    }
    const head = length + 1 + middleLength;
    const linesBefore = lines;
    let previous = at + head;
    let ascents = 0;
    let copied = hostsEnd;
    let lastCopy = copied;
    do {
      const host = at + head;
      const hostLength = inline.always(lengthOf(host, lows, highs, halfByte, dot)) - 1;
      if (load<u16>(host + hostLength) != DOT_AND_NEWLINE || load<u8>(host) == DOT) break;
      if (hosts) {
        ascents += inline.always(follows(host, hostLength, previous));
        previous = host;
        lastCopy = copied;
        v128.store(copied, v128.load(host));
        v128.store(copied, v128.load(host, 16), 16);
        copied += hostLength + 1;
        store<u8>(copied - 1, 0x20);
      }
      at = host + hostLength + 2;
      lines++;
    } while (
      at < end &&
      inline.always(sharedLength(at, owner)) >= head &&
      !(hosts && lines - linesBefore == MAX_RUN_HOSTS)
    );
    if (at == owner) break;
    inline.always(addNameOfRun(owner, length, hosts));
    const count = lines - linesBefore;
    if (hosts) inline.always(extendSet(lastCopy, copied, count, hostCount == 0 && ascents == count - 1));
  }
  runLines = lines;
  return at;
}
