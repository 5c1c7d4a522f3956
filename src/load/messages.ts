// What passes between the main thread and the writer's.
import type { ErrorCode } from '../shared/error-code.js';
import type { Failure } from '../shared/errors.js';
import type { ChunkJob, WriterOptions, WriterStatus } from '../store/write/jobs.js';
import type { Writer } from '../store/write/writer.js';

export interface WriterCalls
  extends Pick<Writer, 'begin' | 'write' | 'finish' | 'loadedOn' | 'recordUnread' | 'close'> {
  open(options: WriterOptions): WriterStatus;
  abandon(why: { failure: Failure | null; lines: number; rejected: number }): void;
}

/** Indexes into the two threads' shared BigInt64Array. A busy writer reads no messages, but can look here. */
export const STOP = 0;
export const MERGED = 1;

/** The buffers that move with the names, rather than being copied. */
export function buffersOf({ found, entries }: Pick<ChunkJob, 'found' | 'entries'>): ArrayBuffer[] {
  const arrays: (ArrayBufferView | null | undefined)[] = entries.flatMap(({ text, offsets }) => [text, offsets]);
  for (const { names, sets } of found)
    arrays.push(names.text, names.offsets, names.tags, sets?.text, sets?.offsets, sets?.hashes);
  return arrays.flatMap((array) => (array?.byteLength ? [array.buffer as ArrayBuffer] : []));
}

/** Whether a failure ends only the input that is being loaded, and not the run. */
export function isInputsOwn(code: ErrorCode): boolean {
  return code === 'refused' || code === 'input';
}
