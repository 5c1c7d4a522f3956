// A stream shows what it is only when its turn comes. If it is a tar archive, its members take its place then.
// An archive's checksum comes at its end, so it is saved to a temporary file, and checked before any of it is loaded.

import { closeSync, fstatSync, openSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { orFail, refuseInput } from '../shared/errors.js';
import { readDescriptor } from './file-input.js';
import { type Input, unreadable } from './input.js';
import { type ListOptions, tarInputs } from './inputs.js';
import { isTar, START_BYTES } from './sniff.js';
import type { ByteSource } from './source.js';

const PIECE_BYTES = 1 << 20;

interface PipeOptions extends ListOptions {
  tempDir: string;
  /** Puts an archive's members in the order in which they are to be loaded. */
  order(members: Input[]): Input[];
}

/** Each input must be done with before the next is asked for. */
export async function* withPipedArchives(inputs: Input[], options: PipeOptions): AsyncGenerator<Input> {
  for (const input of inputs) {
    if (input.identity !== null || input.problem) yield input;
    else yield* lookInto(input, options);
  }
}

async function* lookInto(stream: Input, options: PipeOptions): AsyncGenerator<Input> {
  const { signal } = options;
  let uncounted = 0;
  let count = (bytes: number): void => {
    uncounted += bytes;
  };
  let raw: ByteSource | undefined;
  const hangUp = (): void => void raw?.close();
  signal?.addEventListener('abort', hangUp);
  try {
    const source = await stream.open((bytes) => count(bytes));
    raw = source;
    // A stop that came before this had nothing to hang up on.
    signal?.throwIfAborted();
    if (isTar(await source.peek(START_BYTES))) return yield* membersOf(stream, source, options);
    const open: Input['open'] = async (counter) => {
      count = counter;
      count(uncounted);
      return source;
    };
    yield { ...stream, open };
  } catch (error) {
    yield unreadable(stream.name, error);
  } finally {
    signal?.removeEventListener('abort', hangUp);
    await raw?.close();
  }
}

async function* membersOf(stream: Input, source: ByteSource, options: PipeOptions): AsyncGenerator<Input> {
  const path = join(options.tempDir, `.zoneload-pipe-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const cure = 'Free some space there, choose another folder with --temp-dir, or give the archive as a file';
  const saving = <Result>(action: () => Result): Result =>
    orFail('input', `cannot save the archive in ${options.tempDir}`, action, cure);
  const fd = saving(() => openSync(path, 'wx+', 0o600));
  let members: Input[] = [];
  try {
    // Without a name it goes with the process, however that ends.
    unlinkSync(path);
    for await (const piece of source.pieces(PIECE_BYTES)) saving(() => writeFileSync(fd, piece));
    const open: Input['open'] = async (count) => readDescriptor(fd, true, count, () => {});
    members = await tarInputs({ ...stream, size: fstatSync(fd).size, identity: path, open }, options);
    if (members.length === 0) refuseInput('the tar archive has no zone or list in it');
    yield* options.order(members);
  } finally {
    await members[0]?.release?.();
    closeSync(fd);
  }
}
