import { FRAME } from '../../names/batch.js';
import { PAGE_SIZE, PRESENT } from '../schema.js';
import type { NewRows } from '../strategies/strategy.js';
import {
  CELL_COUNT,
  CONTENT_START,
  cellCount,
  cellStart,
  childAt,
  entryAt,
  headerSize,
  integerSize,
  integerType,
  LEAF,
  RIGHT_CHILD,
  textType,
} from './format.js';

/** A page being filled. Its cells are packed from the end downwards, in key order, with no gaps. */
export class Page {
  readonly bytes = Buffer.alloc(PAGE_SIZE);
  private readonly view = new DataView(this.bytes.buffer);
  private count = 0;
  private content = PAGE_SIZE;

  /** The page is full when adding a cell would leave fewer than `slack` bytes free. */
  constructor(
    public number: number,
    type: number,
    private readonly slack: number,
  ) {
    this.bytes[0] = type;
  }

  /** Takes the cells of a page on disk, which SQLite may have left in any order. */
  copyFrom(stored: Buffer): this {
    const isLeaf = stored[0] === LEAF;
    for (let i = 0; i < cellCount(stored); i++) this.push(entryAt(stored, i), isLeaf ? undefined : childAt(stored, i));
    if (!isLeaf) this.setRightChild(childAt(stored, cellCount(stored)));
    return this;
  }

  fits(size: number): boolean {
    return this.content - size >= headerSize(this.bytes) + 2 * (this.count + 1) + this.slack;
  }

  push(entry: Buffer, leftChild: number | undefined): void {
    this.content -= entry.length;
    entry.copy(this.bytes, this.content);
    if (leftChild !== undefined) {
      this.content -= 4;
      this.view.setUint32(this.content, leftChild);
    }
    this.view.setUint16(headerSize(this.bytes) + 2 * this.count++, this.content);
  }

  /** Removes the last cell, and returns its entry. Its left child becomes the page's right child. */
  pop(): Buffer {
    const entry = Buffer.from(entryAt(this.bytes, --this.count));
    if (this.bytes[0] !== LEAF) this.setRightChild(this.view.getUint32(this.content));
    this.content = cellStart(this.bytes, this.count - 1);
    return entry;
  }

  setRightChild(number: number): void {
    this.view.setUint32(RIGHT_CHILD, number);
  }

  /** Completes the header, and returns the bytes to write. */
  finish(): Buffer {
    this.view.setUint16(CELL_COUNT, this.count);
    this.view.setUint16(CONTENT_START, this.content);
    return this.bytes.fill(0, headerSize(this.bytes) + 2 * this.count, this.content);
  }

  clear(number: number): void {
    this.number = number;
    this.count = 0;
    this.content = PAGE_SIZE;
  }

  /**
   * The hot loop: adds rows to a leaf from `start` on, and returns the index of the first that does not fit.
   * An entry is its size, a header (its own size, then a serial type for each of the six columns), and the values.
   */
  addRows({ zoneId, loadId, firstSlot, names }: NewRows, text: DataView, start: number): number {
    const { bytes, view, slack } = this;
    const { offsets, tags, count: total } = names;
    const zoneType = integerType(zoneId);
    const loadType = integerType(loadId);
    const fixedSize = 7 + integerSize(zoneType) + integerSize(loadType);
    let { content, count } = this;
    let index = start;
    for (; index < total; index++) {
      const from = offsets[index] + 1;
      const length = offsets[index + 1] - offsets[index] - FRAME;
      const state = tags ? tags[index] : PRESENT;
      const nameType = textType(length);
      const slotType = integerType(firstSlot + index);
      const stateType = integerType(state);
      const longType = nameType < 0x80 ? 0 : 1;
      const size = fixedSize + longType + length + integerSize(slotType) + integerSize(stateType);
      let at = content - size - (size < 0x80 ? 1 : 2);
      if (at < 8 + 2 * (count + 1) + slack) break;
      content = at;
      view.setUint16(8 + 2 * count++, at);
      at = putVarint(bytes, at, size);
      bytes[at++] = 7 + longType;
      bytes[at++] = zoneType;
      at = putVarint(bytes, at, nameType);
      view.setUint32(at, (slotType << 24) | (loadType << 16) | (integerType(0) << 8) | stateType);
      at = putInteger(bytes, at + 4, zoneId, zoneType);
      if (length < 4) for (let i = 0; i < length; i++) bytes[at + i] = text.getUint8(from + i);
      else {
        // Four bytes at a time; the last four may overlap the ones before.
        for (let i = 0; i < length - 4; i += 4) view.setInt32(at + i, text.getInt32(from + i, true), true);
        view.setInt32(at + length - 4, text.getInt32(from + length - 4, true), true);
      }
      at = putInteger(bytes, at + length, firstSlot + index, slotType);
      putInteger(bytes, putInteger(bytes, at, loadId, loadType), state, stateType);
    }
    this.content = content;
    this.count = count;
    return index;
  }
}

function putVarint(bytes: Buffer, start: number, value: number): number {
  let at = start;
  if (value >= 0x80) bytes[at++] = 0x80 | (value >> 7);
  bytes[at] = value & 0x7f;
  return at + 1;
}

function putInteger(bytes: Buffer, start: number, value: number, type: number): number {
  let at = start;
  for (let shift = 8 * (integerSize(type) - 1); shift >= 0; shift -= 8) bytes[at++] = value >>> shift;
  return at;
}
