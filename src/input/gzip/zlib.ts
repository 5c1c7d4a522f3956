// Inflates with Node's zlib, which starts at once but takes longer over each byte.
import { createGunzip, type Gunzip } from 'node:zlib';
import { codeOf, messageOf } from '../../shared/errors.js';
import { type ByteSource, type Supply, supplyOf } from '../source.js';
import { corrupt, followedByJunk, truncated } from './faults.js';

const INPUT_BYTES = 1 << 20;
/** Large pieces, and a few of them ahead, keep the inflating thread busy while this one is not looking. */
const OUTPUT_BYTES = 2 << 20;
const OUTPUT_AHEAD = 3 * OUTPUT_BYTES;
const SMALLEST_OUTPUT = 1 << 16;

export function isGzip(start: Buffer): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

/** Inflates every member. Node's gunzip stops without a word at zero padding, so this starts it again after any. */
export function inflateWithZlib(source: ByteSource): Supply {
  let gunzip: Gunzip | undefined;
  async function* pieces(): AsyncGenerator<Buffer> {
    try {
      while (await skipZeros(source)) {
        const start = await source.peek(INPUT_BYTES);
        if (!isGzip(start)) throw followedByJunk();
        const chunkSize = Math.min(OUTPUT_BYTES, Math.max(SMALLEST_OUTPUT, start.length * 16));
        const stream = createGunzip({ chunkSize, readableHighWaterMark: OUTPUT_BYTES } as object);
        gunzip = stream;
        const feeding = feed(source, stream).catch((error: Error) => void stream.destroy(error));
        yield* eachPiece(stream);
        await feeding;
      }
    } catch (error) {
      throw explain(error);
    }
  }
  return supplyOf(pieces(), () => {
    gunzip?.destroy();
    return source.close();
  });
}

/** The stream's own iterator would copy all that is waiting into one new buffer. */
async function* eachPiece(stream: Gunzip): AsyncGenerator<Buffer> {
  const waiting: Buffer[] = [];
  let wake = (): void => {};
  stream.on('data', (piece: Buffer) => {
    if (waiting.push(piece) * OUTPUT_BYTES >= OUTPUT_AHEAD) stream.pause();
    wake();
  });
  for (const event of ['end', 'error', 'close']) stream.on(event, () => wake());
  for (;;) {
    const piece = waiting.shift();
    if (piece) {
      stream.resume();
      yield piece;
    } else if (stream.errored) throw stream.errored;
    else if (stream.readableEnded || stream.destroyed) break;
    else await new Promise<void>((resolve) => (wake = resolve));
  }
  stream.destroy();
}

/** Writes to the stream for as long as it takes everything, and leaves the rest in the source. */
async function feed(source: ByteSource, stream: Gunzip): Promise<void> {
  while (!stream.destroyed) {
    const piece = await source.peek(INPUT_BYTES);
    if (piece.length === 0) return void stream.end();
    const before = stream.bytesWritten;
    await new Promise<void>((resolve) => {
      stream.once('close', resolve);
      stream.write(piece, () => {
        stream.off('close', resolve);
        resolve();
      });
    });
    const taken = stream.bytesWritten - before;
    await source.skip(taken);
    if (taken < piece.length) return;
  }
}

/** Returns whether anything follows the zeros. */
async function skipZeros(source: ByteSource): Promise<boolean> {
  for (;;) {
    const piece = await source.peek(1 << 16);
    const first = piece.findIndex((byte) => byte !== 0);
    await source.skip(first < 0 ? piece.length : first);
    if (first >= 0 || piece.length === 0) return first >= 0;
  }
}

function explain(error: unknown): unknown {
  if (!codeOf(error).startsWith('Z_')) return error;
  return codeOf(error) === 'Z_BUF_ERROR' ? truncated() : corrupt(messageOf(error));
}
