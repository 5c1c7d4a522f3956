// Cuts text into chunks of whole lines, in memory that worker threads can read without a copy.
import { MAX_RECORD_BYTES } from '../zone/faults.js';
import type { ByteSource } from './source.js';

const NEWLINE = 0x0a;
/** How many lines a cut may move back to find one that starts with an owner. */
const LOOK_BACK = 64;

/** Shared buffers, used again and again: the garbage collector is slow to free them. */
export class ChunkPool {
  private readonly free: SharedArrayBuffer[] = [];

  constructor(readonly chunkBytes: number) {}

  /** Room for a chunk and for a line at the limit. Pages that are never touched cost nothing. */
  take(): Buffer {
    return Buffer.from(this.free.pop() ?? new SharedArrayBuffer(2 * (this.chunkBytes + MAX_RECORD_BYTES)));
  }

  release(chunk: Buffer): void {
    this.free.push(chunk.buffer as SharedArrayBuffer);
  }
}

/** Each chunk ends with a newline, unless it is the last or holds a line past the limit, which the parser refuses. */
export async function* readChunks(
  source: ByteSource,
  pool: ChunkPool,
  most: number = pool.chunkBytes,
): AsyncGenerator<Buffer> {
  let rest = Buffer.alloc(0);
  for (let ended = false; !ended; ) {
    const buffer = pool.take();
    let filled = rest.copy(buffer);
    let cut = 0;
    for (let wanted = Math.min(most, pool.chunkBytes); cut === 0 && !ended; wanted *= 2) {
      const length = await source.read(buffer.subarray(filled, filled + wanted));
      ended = length < wanted && filled + length < buffer.length;
      filled += length;
      cut = ended ? filled : findCut(buffer.subarray(0, filled));
      if (cut === 0 && filled > MAX_RECORD_BYTES) cut = filled;
    }
    rest = Buffer.from(buffer.subarray(cut, filled));
    if (cut > 0) yield buffer.subarray(0, cut);
    else pool.release(buffer);
  }
}

/** Prefers to cut before a line that has its own owner, so that the next chunk needs little from this one. */
function findCut(text: Buffer): number {
  const last = text.lastIndexOf(NEWLINE);
  for (let at = last, tries = 0; at > 0 && tries < LOOK_BACK; at = text.lastIndexOf(NEWLINE, at - 1), tries++) {
    if (text[at + 1] > 0x20) return at + 1;
  }
  return last + 1;
}
