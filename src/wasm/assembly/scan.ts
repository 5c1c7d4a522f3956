// The fast path. It takes only lines that it is sure of, and stops at any other for the general parser.
// So it never reports an error, and whatever it accepts the general parser must read in the same way.
import { copy, isEqual, matches } from './bytes';
import { areEntriesFull } from './entries';
import { APEX, ORIGIN, OWNERS, SCRATCH } from './layout';
import { dots, dotsOf, readName } from './name';
import { addName, isFull, keepHosts, lastLength, lastName } from './output';
import { keepData, keepDelegation, keepRecords, setMiddle } from './record';
import { layoutLength, runLines, scanRun, scanRunWithHosts, setLayout } from './run';
import { addHost } from './sets';

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const MAX_NAME = 253;
const MAX_LINE: usize = 1 << 16;

/** Record types, by what the scan does with them. */
const UNKNOWN = 0;
const NS = 1;
const DATA = 2;
const SIGNATURE = 3;
const HASH = 4;

/** Counts for the latest scan: all lines, usable lines, and lines that named a domain. */
export let lines: i32 = 0;
export let records: i32 = 0;
export let names: i32 = 0;
/** The owner that a blank owner stands for. A length of 0 leaves such lines to the general parser. */
export let owner: usize = OWNERS;
export let ownerLength: i32 = 0;

let nextOwner: usize = OWNERS + (SCRATCH - OWNERS) / 2;
/** Lengths with the leading dot: 0 for the root, -1 for none. */
let originLength: i32 = -1;
let apexLength: i32 = -1;
let originImplied: bool = false;
let allOwners: bool = false;
/** What lay between the owner and the data on the last line. Most lines repeat it. */
let middle: v128 = i8x16.splat(0);
let middleLength: i32 = 0;
let middleType: i32 = UNKNOWN;
/** How much of the last line came before its host, if it was an NS record; else 0. */
let headLength: i32 = 0;
let hostLength: i32 = 0;

export function configure(apex: i32, owners: bool): void {
  apexLength = apex;
  allOwners = owners;
}

export function setOrigin(length: i32, implied: bool): void {
  originLength = length;
  originImplied = implied;
}

export function setOwner(length: i32): void {
  ownerLength = length;
}

function isBlank(byte: u32): bool {
  return byte == 0x20 || byte == 0x09;
}

function isDigit(byte: u32): bool {
  return byte - 0x30 < 10;
}

function skipBlanks(from: usize): usize {
  let at = from;
  while (isBlank(load<u8>(at))) at++;
  return at;
}

function isInZone(name: usize, length: i32): bool {
  if (apexLength <= 0) return true;
  return length > apexLength && inline.always(isEqual(name + length - apexLength, APEX, apexLength));
}

function isApex(name: usize, length: i32): bool {
  return length == apexLength - 1 && isEqual(name, APEX + 1, length);
}

/** Makes the name last read absolute, without its final dot. Returns the new length, or 0. */
function resolve(name: usize, length: i32): i32 {
  return dots >> <u64>(length - 1) != 0 ? length - 1 : resolveRelative(name, length);
}

function resolveRelative(name: usize, length: i32): i32 {
  if (dots != 0 && originLength < 0) return length;
  if (dots != 0 && originImplied && (isInZone(name, length) || isApex(name, length))) return length;
  if (originLength < 0 || length + originLength > MAX_NAME) return 0;
  copy(name + length, ORIGIN, originLength);
  return length + originLength;
}

/** Up to 7 bytes as one little-endian number, letters in lower case; 0 unless a blank follows them. */
function readWord(at: usize): u64 {
  let word: u64 = 0;
  for (let i: usize = 0; i < 8; i++) {
    const byte = <u32>load<u8>(at + i);
    if (isBlank(byte)) return word;
    if (byte < 0x30) break;
    word |= (<u64>(byte - 0x41 < 26 ? byte | 0x20 : byte)) << (<u64>i * 8);
  }
  return 0;
}

function typeOf(word: u64): i32 {
  if (word == 0x736e) return NS;
  if (word == 0x6769737272) return SIGNATURE; // rrsig
  if (word == 0x336365736e) return HASH; // nsec3
  if (word == 0x7364 || word == 0x61 || word == 0x61616161 || word == 0x6365736e) return DATA; // ds, a, aaaa, nsec
  if (word == 0x656d616e63 || word == 0x786d || word == 0x727470) return DATA; // cname, mx, ptr
  return UNKNOWN;
}

/** Reads ` [ttl] [in] type ` into middleType and middleLength. */
function readMiddle(from: usize): void {
  middleType = UNKNOWN;
  middleLength = 0;
  let at = skipBlanks(from);
  if (at == from) return;
  const ttl = at;
  while (isDigit(load<u8>(at))) at++;
  if (at - ttl > 9 || (at > ttl && !isBlank(load<u8>(at)))) return;
  const ttlLength = <i32>(at - ttl);
  at = skipBlanks(at);
  let word = readWord(at);
  if (word == 0x6e69) {
    at = skipBlanks(at + 2);
    word = readWord(at);
  }
  middleType = typeOf(word);
  if (middleType == UNKNOWN) return;
  if (keepRecords) setMiddle(ttl, ttlLength, word);
  middle = v128.load(from);
  middleLength = <i32>(skipBlanks(at + 8 - <usize>(clz(word) >> 3)) - from);
}

function repeatsMiddle(at: usize): bool {
  const same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), middle)));
  return middleLength > 0 && same >= middleLength && !isBlank(load<u8>(at + middleLength));
}

/** The start of the next line, if only blanks are left on this one; else 0. */
function endOfLine(from: usize): usize {
  if (load<u8>(from) == NEWLINE) return from + 1;
  let at = skipBlanks(from);
  if (load<u8>(at) == RETURN) at++;
  return load<u8>(at) == NEWLINE ? at + 1 : 0;
}

/** The start of the next line, if the rest of this one has no quote, bracket, comment, escape or odd byte; else 0. */
function skipRest(from: usize): usize {
  let at = from;
  let stops: u32 = 0;
  for (; stops == 0; at += 16) {
    const block = v128.load(at);
    stops = <u32>i8x16.bitmask(i8x16.lt_s(block, i8x16.splat(0x20))) & ~matches(block, 0x09);
    stops |= matches(block, 0x22) | matches(block, 0x3b) | matches(block, 0x5c);
    stops |= matches(v128.or(block, i8x16.splat(1)), 0x29);
  }
  return endOfLine(at - 16 + ctz(stops));
}

/** Reads the rest of an NS line into SCRATCH and hostLength. Returns the start of the next line, or 0. */
function readHost(from: usize): usize {
  const written = inline.always(readName(from, SCRATCH));
  if (written == 0) return 0;
  hostLength = inline.always(resolve(SCRATCH, written));
  return hostLength == 0 ? 0 : inline.always(endOfLine(from + written));
}

/** Takes a line that differs from the one before only in its host, as most do. Returns the start of the next, or 0. */
function nextHost(start: usize, previous: usize): usize {
  if (headLength == 0 || !inline.always(isEqual(start, previous, headLength))) return 0;
  const next = inline.always(readHost(start + headLength));
  if (next == 0 || next - start > MAX_LINE) return 0;
  if (keepHosts) {
    addName(owner, ownerLength);
    addHost(SCRATCH, hostLength);
  }
  names++;
  return next;
}

/** Takes one line of a zone. Returns the start of the next, or 0 to decline. */
function zoneLine(start: usize): usize {
  let at = start;
  let name = owner;
  let length = ownerLength;
  if (!isBlank(load<u8>(at))) {
    name = nextOwner;
    const written = inline.always(readName(at, name));
    if (written == 0) return 0;
    at += written;
    length = inline.always(resolve(name, written));
  }
  if (!repeatsMiddle(at)) readMiddle(at);
  const type = middleType;
  if (length == 0 || type == UNKNOWN || (allOwners && type == SIGNATURE)) return 0;
  at += middleLength;

  const data = at;
  headLength = type == NS && !keepRecords ? <i32>(at - start) : 0;
  at = type == NS ? inline.always(readHost(at)) : load<i8>(at) > 0x20 ? skipRest(at) : 0;
  if (at == 0 || at - start > MAX_LINE) return 0;

  const isDomain = allOwners ? type != HASH : type == NS;
  // With no apex, a name of one label may be the apex: the general parser decides.
  if (isDomain && (apexLength < 0 ? <i32>ctz(dotsOf(name)) >= min(length, 32) : !isInZone(name, length))) return 0;
  if (
    keepRecords &&
    !(type == NS ? keepDelegation(name, length, SCRATCH, hostLength) : keepData(name, length, data, at))
  )
    return 0;
  if (isDomain) {
    addName(name, length);
    if (keepHosts && type == NS) addHost(SCRATCH, hostLength);
    names++;
  }
  if (headLength > 0 && apexLength > 0) setLayout(middle, middleLength);
  if (name != owner) {
    nextOwner = owner;
    owner = name;
    ownerLength = length;
  }
  return at;
}

/** Takes lines for as long as they are laid out like the last NS line. Returns where it stopped. */
function takeRun(from: usize, end: usize): usize {
  const next = keepHosts ? scanRunWithHosts(from, end, apexLength) : scanRun(from, end, apexLength);
  if (next == from) return from;
  lines += runLines;
  records += runLines;
  names += runLines;
  copy(owner, lastName, lastLength);
  ownerLength = lastLength;
  headLength = 0;
  return next;
}

/** Takes one line of a list whose names are in the first column. A separator of 0 stands for blanks. */
function listLine(start: usize, separator: u32): usize {
  let length = readName(start, SCRATCH);
  if (length == 0) return 0;
  const after = start + length;
  let next = endOfLine(after);
  if (next == 0 && (separator == 0 ? isBlank(load<u8>(after)) : load<u8>(after) == separator))
    next = skipRest(after + 1);
  if (next == 0 || next - start > MAX_LINE) return 0;
  if (dots == 0 && originLength < 0) return 0;
  if (dots == 0 || dots >> <u64>(length - 1) != 0) length = resolve(SCRATCH, length);
  // A name that ends in a digit may be an address.
  if (length == 0 || isDigit(load<u8>(SCRATCH + length - 1)) || !isInZone(SCRATCH, length)) return 0;
  addName(SCRATCH, length);
  names++;
  return next;
}

function skipEmptyLine(start: usize): usize {
  const at = load<u8>(start) == RETURN ? start + 1 : start;
  return load<u8>(at) == NEWLINE ? at + 1 : 0;
}

/** Scans lines until one is declined or the output is full. Returns where it stopped. */
export function scanZone(from: usize, end: usize): usize {
  lines = records = names = headLength = 0;
  setLayout(middle, 0);
  // What the last line's middle meant for records may not have been noted.
  if (keepRecords) middleLength = 0;
  let at = from;
  let previous = from;
  while (at < end && !inline.always(isFull()) && !(keepRecords && areEntriesFull())) {
    let next = nextHost(at, previous);
    if (next == 0) next = zoneLine(at);
    if (next == 0) next = skipEmptyLine(at);
    if (next == 0) break;
    if (next > at + 2) {
      records++;
      previous = at;
    }
    lines++;
    at = layoutLength > 0 ? takeRun(next, end) : next;
  }
  return at;
}

/** As scanZone, for a list. */
export function scanList(from: usize, end: usize, separator: u32): usize {
  lines = names = 0;
  let at = from;
  while (at < end && !isFull()) {
    let next = listLine(at, separator);
    if (next == 0) next = skipEmptyLine(at);
    if (next == 0) break;
    lines++;
    at = next;
  }
  records = names;
  return at;
}
