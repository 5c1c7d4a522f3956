import { errorOf, ZoneloadError } from '../../shared/errors.js';
import { Thread } from '../../shared/thread.js';
import { copyBytes } from '../copy.js';
import type { ByteSource, Supply } from '../source.js';
import type { InflateCalls, InflateEvent } from './messages.js';

const PIECE_BYTES = 1 << 20;
/** The thread hears of new input only between targets, so these should hold enough for a whole one. */
const PIECES = 4;

/** The main thread's end of the inflating thread. It reads the gzip data a little ahead, and lends it to the thread. */
export class InflateClient implements Supply {
  private readonly pieces = Array.from({ length: PIECES }, sharedPiece);
  /** For targets that the thread cannot reach. */
  private readonly staging = sharedPiece();
  private sent = 0;
  private taken = 0;
  /** Stays true once the input has ended. */
  private feeding = false;
  private waiting: { resolve(length: number): void; reject(error: unknown): void } | undefined;
  private failure: { error: unknown } | undefined;
  readonly thread: Thread<InflateCalls, InflateEvent>;

  /** Resolves to undefined, with the source untouched, if the thread or its module cannot be had. */
  static async start(source: ByteSource, threadName = 'inflate'): Promise<InflateClient | undefined> {
    try {
      const client = new InflateClient(source, threadName);
      await client.thread.call('start', null);
      void client.feed();
      return client;
    } catch {
      return undefined;
    }
  }

  private constructor(
    private readonly source: ByteSource,
    threadName: string,
  ) {
    this.thread = new Thread(threadName, { onEvent: (event) => this.hear(event) });
    void this.thread.ended.then((error) => this.fail(error));
  }

  async fill(target: Buffer): Promise<number> {
    if (target.buffer instanceof SharedArrayBuffer) return this.fillShared(target);
    const length = await this.fillShared(this.staging.subarray(0, target.length));
    copyBytes(this.staging.subarray(0, length), target);
    return length;
  }

  close(): Promise<void> {
    this.fail(new ZoneloadError('aborted', 'the input was closed'));
    void this.thread.terminate();
    return this.source.close();
  }

  private fillShared(target: Buffer): Promise<number> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure.error);
      this.waiting = { resolve, reject };
      this.thread.send('fill', target);
    });
  }

  private hear(reply: InflateEvent): void {
    if (reply.kind === 'filled') this.waiting?.resolve(reply.length);
    else if (reply.kind === 'fault') this.fail(errorOf(reply.failure));
    else {
      this.taken++;
      void this.feed();
    }
  }

  private async feed(): Promise<void> {
    if (this.feeding) return;
    this.feeding = true;
    try {
      while (this.sent - this.taken < PIECES && !this.failure) {
        const piece = this.pieces[this.sent++ % PIECES];
        const length = await this.source.read(piece);
        this.thread.send('input', length > 0 ? piece.subarray(0, length) : null);
        if (length === 0) return;
      }
      this.feeding = false;
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.waiting?.reject(this.failure.error);
  }
}

function sharedPiece(): Buffer {
  return Buffer.from(new SharedArrayBuffer(PIECE_BYTES));
}
