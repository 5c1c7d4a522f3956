import { readFileSync } from 'node:fs';
import { instantiate, outOfMemory, WASM_PAGE } from './address-space.js';

interface Global {
  readonly value: number;
}

type Region =
  | 'ORIGIN'
  | 'APEX'
  | 'SCRATCH'
  | 'TEXT'
  | 'OFFSETS'
  | 'TAGS'
  | 'SET_TEXT'
  | 'SET_OFFSETS'
  | 'SET_HASHES'
  | 'INPUT'
  | 'DEFAULT_TTL'
  | 'MAX_RECORD'
  | 'ENTRY_TEXT'
  | 'ENTRY_OFFSETS';
type Variable =
  | 'lines'
  | 'records'
  | 'names'
  | 'owner'
  | 'ownerLength'
  | 'ascending'
  | 'setCount'
  | 'repeats'
  | 'digestCount'
  | 'sortedKeys'
  | 'lastTtl'
  | 'compared'
  | 'differing'
  | 'lacking'
  | 'limitName'
  | 'limitLength'
  | 'foundText'
  | 'foundCount';

export type BatchRegions = [text: number, offsets: number, tags: number];

/** What src/wasm/assembly exports, and explains. */
export interface Exports extends Record<Region | Variable, Global> {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  configure(apexLength: number, owners: boolean): void;
  setOrigin(length: number, implied: boolean): void;
  setOwner(length: number): void;
  scanZone(from: number, end: number): number;
  scanList(from: number, end: number, separator: number): number;
  openOutput(hosts: boolean, seed: number): void;
  closeOutput(): number;
  isFull(): number;
  addName(name: number, length: number): void;
  addHost(host: number, length: number): void;
  setRecords(keep: boolean, defaultTtlLength: number): void;
  beginRecord(owner: number, length: number): number;
  endRecord(keyLength: number, length: number): void;
  areEntriesFull(): number;
  takeEntries(): number;
  startComparing(zone: number, text: number, offsets: number, tags: number, count: number, out: number): void;
  boundComparing(end: number, length: number, limit: number): void;
  firstCellAfter(page: number, cells: number, name: number, length: number): number;
  compareCells(page: number, from: number, to: number, out: number): number;
  oneLastLabel(length: number): number;
  sortByName(text: number, offsets: number, tags: number, count: number, entries: number): void;
  sortByInsertion(text: number, offsets: number, tags: number, count: number, entries: number): number;
  gather(entries: number, count: number, ...to: BatchRegions): number;
  writeNames(text: number, offsets: number, count: number, stride: number, to: number): number;
  writePairs(text: number, offsets: number, count: number, tags: number, highs: number, to: number): number;
  sortKeys(pairs: number, count: number, bits: number, spare: number, counts: number): number;
  writeKeys(keys: number, count: number, to: number): number;
  hashText(text: number, length: number, seed: number, out: number): void;
  resizeDigests(entries: number, slots: number, capacity: number): void;
  findDigests(digests: number, count: number, ids: number): void;
  addDigests(digests: number, count: number, ids: number): void;
  listHosts(sets: number, starts: number, count: number, ids: number, ...to: BatchRegions): number;
  listDigests(digests: number, count: number, ids: number, ...to: BatchRegions): number;
  setRows(zone: number, first: bigint, text: number, offsets: number, tags: number, count: number): void;
  fillLeaf(page: number, start: number, slack: number, columns: number): number;
  findAsOf(lastSlot: number, lastLoad: number): void;
  findText(text: number, length: number): void;
  findStates(bits: number, last: number): void;
  setLabelTest(minLength: number, maxLength: number, noDigits: boolean, noHyphens: boolean): void;
  setWindows(tables: number, marks: number): void;
  startFinding(text: number, starts: number, slots: number, states: number): void;
  cellsBefore(page: number, cells: number, zone: number, name: number, length: number): number;
  findInCells(page: number, size: number, from: number, to: number): void;
  judgeFound(table: number, start: number, verdicts: number): void;
  keepFound(verdicts: number, verdict: number): void;
  findSets(page: number, size: number, cells: number, name: number, length: number, out: number): number;
}

/** The loops may touch this many bytes past their data. */
export const PADDING = 128;
/** Below this address lies the module's own static data. */
const FIRST_FREE = 4096;

let compiled: WebAssembly.Module | undefined;

/** An instance of the WebAssembly module, with its memory. */
export class Kernel {
  readonly exports: Exports;
  /** The whole memory. Growing replaces this view, so do not keep it. */
  bytes: Buffer;
  private free = FIRST_FREE;

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(new URL('../wasm/kernel.wasm', import.meta.url)));
    this.exports = instantiate(compiled);
    this.bytes = Buffer.from(this.exports.memory.buffer);
  }

  growTo(size: number): void {
    if (size <= this.bytes.length) return;
    try {
      this.exports.memory.grow(Math.ceil((size - this.bytes.length) / WASM_PAGE));
    } catch (error) {
      throw outOfMemory(error);
    }
    this.bytes = Buffer.from(this.exports.memory.buffer);
  }

  /** Frees everything that `reserve` and `put` handed out. */
  reset(): this {
    this.free = FIRST_FREE;
    return this;
  }

  reserve(size: number): number {
    const address = this.free;
    this.free += Math.ceil((size + PADDING) / 16) * 16;
    this.growTo(this.free);
    return address;
  }

  put(data: ArrayBufferView): number {
    const address = this.reserve(data.byteLength);
    this.bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
    return address;
  }

  /** A copy with a buffer of its own, which can move to another thread. */
  takeBytes(address: number, length: number): Buffer {
    const copy = Buffer.allocUnsafeSlow(length);
    this.bytes.copy(copy, 0, address, address + length);
    return copy;
  }

  takeWords(address: number, count: number): Uint32Array {
    return new Uint32Array(this.bytes.buffer, address, count).slice();
  }
}

let shared: Kernel | undefined;

/** This thread's instance for short jobs, emptied. */
export function scratchKernel(): Kernel {
  shared ??= new Kernel();
  return shared.reset();
}
