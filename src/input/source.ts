import { copyBytes } from './copy.js';

const EMPTY = Buffer.alloc(0);
const CONVERTED_BYTES = 1 << 18;

/** Where a ByteSource gets its bytes. */
export interface Supply {
  /** Fills some of the target, and returns how much: 0 at the end. */
  fill(target: Buffer): Promise<number>;
  /** Moves on without reading, where that is possible. */
  seek?(bytes: number): void;
  close(): Promise<void>;
}

/** `close` stops whatever feeds the pieces. */
export function supplyOf(pieces: AsyncIterable<Uint8Array>, close: () => Promise<void>): Supply {
  const iterator = pieces[Symbol.asyncIterator]();
  let piece: Uint8Array = EMPTY;
  const fill = async (target: Buffer): Promise<number> => {
    while (piece.length === 0) {
      const next = await iterator.next();
      if (next.done) return 0;
      piece = next.value;
    }
    const length = Math.min(piece.length, target.length);
    copyBytes(piece.subarray(0, length), target);
    piece = piece.subarray(length);
    return length;
  };
  return { fill, close };
}

/** A stream of bytes that can be looked at before it is read, and that reads straight into the caller's buffer. */
export class ByteSource {
  private ahead: Buffer = EMPTY;
  private ended = false;

  constructor(private readonly supply: Supply) {}

  static from(pieces: AsyncIterable<Uint8Array>, close: () => Promise<void>): ByteSource {
    return new ByteSource(supplyOf(pieces, close));
  }

  /** The next `length` bytes, or fewer at the end. They stay to be read. */
  async peek(length: number): Promise<Buffer> {
    if (this.ahead.length < length && !this.ended) {
      const larger = Buffer.allocUnsafeSlow(length);
      this.ahead = larger.subarray(0, await this.read(larger));
    }
    return this.ahead.subarray(0, length);
  }

  /** Fills the whole target, unless the bytes end first. Returns how many there were. */
  async read(target: Buffer): Promise<number> {
    let filled = Math.min(this.ahead.length, target.length);
    copyBytes(this.ahead.subarray(0, filled), target);
    this.ahead = this.ahead.subarray(filled);
    while (filled < target.length && !this.ended) {
      const length = await this.supply.fill(target.subarray(filled));
      this.ended = length === 0;
      filled += length;
    }
    return filled;
  }

  async skip(length: number): Promise<void> {
    let left = Math.max(0, length - this.ahead.length);
    this.ahead = this.ahead.subarray(length);
    if (left === 0) return;
    if (this.supply.seek) return this.supply.seek(left);
    const scrap = Buffer.allocUnsafeSlow(Math.min(left, 1 << 20));
    while (left > 0 && !this.ended) left -= await this.read(scrap.subarray(0, left));
  }

  /** The rest of the bytes, each piece in a buffer of its own. */
  async *pieces(size: number): AsyncGenerator<Buffer> {
    for (;;) {
      const piece = Buffer.allocUnsafeSlow(size);
      const length = await this.read(piece);
      if (length === 0) return;
      yield piece.subarray(0, length);
    }
  }

  /** What `convert` makes of each piece of the rest, and then what `end` gives. Closing the result closes this source. */
  converted(convert: (piece: Buffer) => Buffer, end = (): Buffer => EMPTY): ByteSource {
    async function* results(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const piece of pieces) yield convert(piece);
      yield end();
    }
    return ByteSource.from(results(this.pieces(CONVERTED_BYTES)), () => this.close());
  }

  close(): Promise<void> {
    return this.supply.close();
  }
}
