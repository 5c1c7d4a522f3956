import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { causeOf, codeOf, ZoneloadError } from '../../shared/errors.js';
import { replaceFile } from '../../shared/safe-write.js';
import { lockState } from '../../store/file/state-lock.js';
import { parseObject } from '../json.js';

/** Writing more often would compete with the broker for the disk. A crash repeats about this much work. */
const SAVE_MS = 200;

export interface Saved {
  cursor: string;
  /** False while the cursor is still where the first run began. */
  moved: boolean;
  /** Whether a queue other than a relay's has ever taken a message. */
  queued?: true;
}

/** Publishers that send different things must not share a cursor, or each would skip what the other has passed. */
export function cursorPath(db: string, exchange: string, topics: string[]): string {
  const plain = topics.length === 0 && /^[\w.-]{1,64}$/.test(exchange);
  const digest = createHash('sha256')
    .update(JSON.stringify([exchange, topics]))
    .digest('hex')
    .slice(0, 8);
  const name = plain ? exchange : `${exchange.replace(/[^\w.-]/g, '_').slice(0, 64)}-${digest}`;
  return `${existsSync(db) ? realpathSync(db) : db}-publish-${name}.json`;
}

/** A publisher's cursor on disk. Only one publisher can have it open. */
export class CursorFile {
  saved: Saved | undefined;
  private written: Saved | undefined;
  private writing: Promise<void> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private readonly unlock: () => void;

  constructor(readonly path: string) {
    this.unlock = lockState(path, `another publish is running with the cursor ${path}`);
    try {
      this.saved = this.written = read(path);
    } catch (error) {
      this.unlock();
      throw error;
    }
  }

  /** Writes the new cursor soon. */
  move(cursor: string, queued: boolean, onFailure: (error: unknown) => void): void {
    this.saved = { cursor, moved: true, ...(queued && { queued }) };
    this.timer ??= setTimeout(() => this.flush().catch(onFailure), SAVE_MS).unref();
  }

  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const write = async (): Promise<void> => {
      const { saved } = this;
      if (saved === this.written) return;
      await replaceFile(this.path, `${JSON.stringify(saved)}\n`);
      this.written = saved;
    };
    this.writing = this.writing.then(write, write);
    return this.writing;
  }

  close(): Promise<void> {
    return this.flush().finally(this.unlock);
  }
}

function read(path: string): Saved | undefined {
  let content: Buffer;
  try {
    content = readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new ZoneloadError('input', `cannot read ${path}: ${causeOf(error)}`);
  }
  const { cursor, moved, queued } = parseObject(content) ?? {};
  if (typeof cursor === 'string') return { cursor, moved: moved !== false, ...(queued === true && { queued }) };
  throw new ZoneloadError('input', `${path} holds no cursor. To start again, remove it and give --since`);
}
