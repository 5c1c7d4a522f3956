import { type BigIntStats, closeSync, openSync, read, readSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Input } from './input.js';
import { START_BYTES } from './sniff.js';
import { ByteSource } from './source.js';
import { watchFile } from './watch.js';

const readAt = promisify(read);

export function fileInput(path: string, stats: BigIntStats = statSync(path, { bigint: true })): Input {
  const open: Input['open'] = async (count) => readDescriptor(openSync(path, 'r'), stats.isFile(), count, closeSync);
  const identity = [resolve(path), stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(':');
  const input = { name: path, directory: dirname(path), open };
  if (!stats.isFile()) return { ...input, size: null, identity: null };
  return { ...input, size: Number(stats.size), identity, watch: () => watchFile(path, stats) };
}

/** Reads an open file: from its start if it can seek. `release` is called once, when the source is closed and no read is under way. */
export function readDescriptor(
  fd: number,
  canSeek: boolean,
  count: (bytes: number) => void,
  release: (fd: number) => void,
): ByteSource {
  let position = 0;
  let reading: Promise<{ bytesRead: number }> | undefined;
  let closed = false;
  const seek = (bytes: number): void => {
    position += bytes;
    count(bytes);
  };
  const fill = async (target: Buffer): Promise<number> => {
    if (closed) return 0;
    reading = readAt(fd, target, 0, target.length, canSeek ? position : null);
    const { bytesRead } = await reading;
    seek(bytesRead);
    return bytesRead;
  };
  const close = async (): Promise<void> => {
    if (closed) return;
    closed = true;
    await reading?.catch(() => {});
    release(fd);
  };
  return new ByteSource({ fill, seek: canSeek ? seek : undefined, close });
}

export function firstBytes(path: string): Buffer {
  const fd = openSync(path, 'r');
  try {
    const start = Buffer.alloc(START_BYTES);
    return start.subarray(0, readSync(fd, start));
  } finally {
    closeSync(fd);
  }
}
