// What passes between the main thread and the inflating thread. All the buffers are shared.
import type { Failure } from '../../shared/errors.js';

/** `input` and `fill` are answered by events, which leave at once while the thread inflates on. */
export interface InflateCalls {
  /** Fails if the WebAssembly module cannot be had. */
  start(nothing: null): void;
  /** The next piece of gzip data, or null at its end. */
  input(piece: Uint8Array | null): void;
  /** Only one may be waiting. */
  fill(target: Uint8Array): void;
}

export type InflateEvent =
  /** The oldest piece of input may be overwritten. */
  | { kind: 'taken' }
  /** The target is full, unless the text has ended. */
  | { kind: 'filled'; length: number }
  | { kind: 'fault'; failure: Failure };
