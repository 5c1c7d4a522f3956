const QUOTE = 0x22;
const COMMA = 0x2c;
/** The bytes around each name: two quotes and a comma. */
export const FRAME = 3;

/** A batch as plain data, to pass between threads. */
export interface PackedNames {
  text: Uint8Array;
  offsets: Uint32Array;
  tags: Uint32Array | undefined;
}

/**
 * Many names in one buffer, with no string for each.
 *
 *     text     "a.com","bb.com",     each name in quotes, then a comma
 *     offsets  0       8        17   where each starts, and where the last ends
 *     tags     7       2             optional: a number for each, such as its set of nameservers
 *
 * A slice shares its parent's text, so the first offset need not be 0.
 */
export class NameBatch {
  static readonly EMPTY = new NameBatch(Buffer.alloc(0), new Uint32Array(1));

  constructor(
    readonly text: Buffer,
    readonly offsets: Uint32Array,
    readonly tags: Uint32Array | undefined = undefined,
  ) {}

  static unpack({ text, offsets, tags }: PackedNames): NameBatch {
    return new NameBatch(Buffer.from(text.buffer, text.byteOffset, text.length), offsets, tags);
  }

  static of(names: readonly string[], tags?: readonly number[]): NameBatch {
    const offsets = new Uint32Array(names.length + 1);
    for (let i = 0; i < names.length; i++) offsets[i + 1] = offsets[i] + names[i].length + FRAME;
    const text = Buffer.from(names.length > 0 ? `"${names.join('","')}",` : '', 'latin1');
    return new NameBatch(text, offsets, tags && Uint32Array.from(tags));
  }

  static concat(batches: readonly NameBatch[]): NameBatch {
    const parts = batches.filter((part) => part.count > 0);
    if (parts.length <= 1) return parts[0] ?? NameBatch.EMPTY;
    const count = parts.reduce((sum, part) => sum + part.count, 0);
    const offsets = new Uint32Array(count + 1);
    const tags = parts[0].tags && new Uint32Array(count);
    let at = 0;
    for (const part of parts) {
      if (part.tags) tags?.set(part.tags, at);
      shiftOffsets(part.offsets, offsets.subarray(at));
      at += part.count;
    }
    return new NameBatch(Buffer.concat(parts.map((part) => part.bytes)), offsets, tags);
  }

  get count(): number {
    return this.offsets.length - 1;
  }

  /** The part of the text that this batch covers. */
  get bytes(): Buffer {
    return this.text.subarray(this.offsets[0], this.offsets[this.count]);
  }

  get last(): string {
    return this.name(this.count - 1);
  }

  name(index: number): string {
    return this.text.toString('latin1', this.offsets[index] + 1, this.offsets[index + 1] - 2);
  }

  isSameName(a: number, b: number): boolean {
    const { text, offsets } = this;
    const length = offsets[a + 1] - offsets[a];
    if (length !== offsets[b + 1] - offsets[b]) return false;
    for (let i = 1; i < length - 2; i++) if (text[offsets[a] + i] !== text[offsets[b] + i]) return false;
    return true;
  }

  names(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.name(index));
  }

  slice(start: number, end: number = this.count): NameBatch {
    const stop = Math.min(end, this.count);
    return new NameBatch(this.text, this.offsets.subarray(start, stop + 1), this.tags?.subarray(start, stop));
  }

  withTags(tags: Uint32Array | undefined): NameBatch {
    return new NameBatch(this.text, this.offsets, tags);
  }

  /** The names at these indexes, which ascend. */
  pick(indexes: ArrayLike<number>): NameBatch {
    if (indexes.length === this.count) return this;
    const offsets = new Uint32Array(indexes.length + 1);
    const tags = this.tags && new Uint32Array(indexes.length);
    for (let i = 0; i < indexes.length; i++) {
      offsets[i + 1] = offsets[i] + this.offsets[indexes[i] + 1] - this.offsets[indexes[i]];
      if (tags) tags[i] = (this.tags as Uint32Array)[indexes[i]];
    }
    const text = Buffer.allocUnsafe(offsets[indexes.length]);
    for (let start = 0, end = 1; start < indexes.length; start = end++) {
      while (end < indexes.length && indexes[end] === indexes[end - 1] + 1) end++;
      this.text.copy(text, offsets[start], this.offsets[indexes[start]], this.offsets[indexes[end - 1] + 1]);
    }
    return new NameBatch(text, offsets, tags);
  }

  /** Splits a sorted batch into the names up to and including `limit`, and those after it. */
  splitAfter(limit: string): [NameBatch, NameBatch] {
    let low = 0;
    let high = this.count > 0 && this.name(0) <= limit ? this.count : 0;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.name(middle) <= limit) low = middle + 1;
      else high = middle;
    }
    return [this.slice(0, low), this.slice(low)];
  }

  /** Splits a sorted batch into the names before `limit`, and the rest. */
  splitBefore(limit: string): [NameBatch, NameBatch] {
    let count = this.splitAfter(limit)[0].count;
    while (count > 0 && this.name(count - 1) === limit) count--;
    return [this.slice(0, count), this.slice(count)];
  }

  /** A new batch in which the first `strip` bytes of each name are replaced by its prefix. */
  reframe(prefixOf: (index: number) => string, strip = 0): NameBatch {
    const prefixes = Array.from({ length: this.count }, (_, index) => prefixOf(index));
    const offsets = new Uint32Array(this.count + 1);
    const added = prefixes.reduce((sum, prefix) => sum + prefix.length - strip, 0);
    const text = Buffer.allocUnsafe(this.bytes.length + added);
    let at = 0;
    for (let i = 0; i < this.count; i++) {
      text[at++] = QUOTE;
      const prefix = prefixes[i];
      for (let j = 0; j < prefix.length; j++) text[at++] = prefix.charCodeAt(j);
      for (let from = this.offsets[i] + 1 + strip; from < this.offsets[i + 1] - 1; from++) text[at++] = this.text[from];
      text[at++] = COMMA;
      offsets[i + 1] = at;
    }
    return new NameBatch(text, offsets, this.tags);
  }
}

/** Copies offsets, moved so that the first is the one that `to` already has. */
function shiftOffsets(from: Uint32Array, to: Uint32Array): void {
  const shift = (to[0] - from[0]) | 0;
  for (let i = 1, length = from.length; i < length; i++) to[i] = (from[i] + shift) | 0;
}
