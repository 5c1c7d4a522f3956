// Inputs that can be read only once: streams, pipes and devices.
import { type BigIntStats, constants, fstatSync, openSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { fileInput, readDescriptor } from './file-input.js';
import type { Input } from './input.js';
import { PipeSupply } from './pipe.js';
import { ByteSource } from './source.js';

type Count = (bytes: number) => void;
type Stream = AsyncIterable<Uint8Array | string>;

const STDIN = 0;

export function deviceInput(path: string, stats: BigIntStats): Input {
  if (path === '/dev/stdin') return streamInput(path, () => process.stdin);
  if (!stats.isFIFO()) return fileInput(path, stats);
  const flags = constants.O_RDONLY | constants.O_NONBLOCK;
  return onceOnly(path, (count) => new ByteSource(new PipeSupply(openSync(path, flags), count)));
}

export function streamInput(name: string, start: () => Stream): Input {
  return onceOnly(name, (count) => {
    const stream = start();
    return directStdin(stream, count) ?? readStream(stream, count);
  });
}

function onceOnly(name: string, open: (count: Count) => ByteSource): Input {
  return { name, directory: '.', size: null, identity: null, open: async (count) => open(count) };
}

function readStream(stream: Stream, count: Count): ByteSource {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for await (const piece of stream) {
      const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
      count(bytes.length);
      yield bytes;
    }
  }
  return ByteSource.from(pieces(), async () => void (stream as Partial<Readable>).destroy?.());
}

/** Node's stream makes a buffer for each small piece of stdin. It is passed by, unless the program has used it. */
function directStdin(stream: Stream, count: Count): ByteSource | undefined {
  const stdin = stream as typeof process.stdin;
  if (stdin.fd !== STDIN || stdin !== process.stdin || stdin.isTTY || process.platform === 'win32') return undefined;
  if (!isUntouched(stdin)) return undefined;
  if (stdin instanceof Socket) return new ByteSource(new PipeSupply(STDIN, count));
  return fstatSync(STDIN).isFile() ? readDescriptor(STDIN, false, count, () => {}) : undefined;
}

function isUntouched(stream: Readable): boolean {
  const { readableFlowing, readableDidRead, readableLength, readableEncoding, destroyed } = stream;
  return readableFlowing === null && !readableDidRead && readableLength === 0 && !readableEncoding && !destroyed;
}
