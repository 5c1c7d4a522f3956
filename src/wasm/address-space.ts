// V8 reserves about 10 GB of address space for each WebAssembly memory, so that it can leave out bounds checks.
// That costs nothing, unless `ulimit -v` counts it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf, orUndefined, ZoneloadError } from '../shared/errors.js';

/** Makes V8 check bounds, and reserve only what a memory may grow to. It must be given as Node starts. */
export const CHECK_BOUNDS = '--disable-wasm-trap-handler';
/** There is room above this for the memories of any run. */
const AMPLE_BYTES = 2 ** 41;
/** Under a limit, one memory may grow to this share of it. A run may have ten, and each thread takes 512 MB besides. */
const SHARE = 1 / 32;
export const WASM_PAGE = 1 << 16;

let capped = false;
let hasRoom: boolean | undefined;

/** The limit on address space, in bytes, if there is one that matters. Only Linux is asked. */
export function addressLimit(): number | undefined {
  const limits = orUndefined(() => readFileSync('/proc/self/limits', 'latin1')) ?? '';
  const limit = Number(/^Max address space +(\d+)/m.exec(limits)?.[1]);
  return limit < AMPLE_BYTES ? limit : undefined;
}

function checksBounds(): boolean {
  return process.execArgv.includes(CHECK_BOUNDS) || (process.env.NODE_OPTIONS ?? '').includes(CHECK_BOUNDS);
}

export function hasRoomForWasm(): boolean {
  hasRoom ??= checksBounds() || addressLimit() === undefined;
  return hasRoom;
}

/** Returns the exports of a new instance. */
export function instantiate<Exports>(module: WebAssembly.Module): Exports {
  capMemories();
  try {
    return new WebAssembly.Instance(module).exports as Exports;
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory(error) : error;
  }
}

/** For a memory that cannot be made, or cannot grow. */
export function outOfMemory(error: unknown): ZoneloadError {
  const limit = addressLimit();
  if (limit === undefined) return new ZoneloadError('worker', `out of memory: ${messageOf(error)}`);
  const cure = checksBounds() ? 'use a smaller --batch-size and fewer --workers' : `set NODE_OPTIONS=${CHECK_BOUNDS}`;
  return new ZoneloadError(
    'worker',
    `the limit on virtual memory (ulimit -v ${limit / 1024}) leaves no room for WebAssembly. Raise it, or ${cure}`,
  );
}

/** Each would otherwise reserve 4 GB, or whatever is left, and a thread that then finds none ends the process. */
export function capMemories(): void {
  const limit = capped || !checksBounds() ? undefined : addressLimit();
  capped = true;
  if (limit === undefined) return;
  const pages = Math.min(2 ** 15, Math.ceil((limit * SHARE) / WASM_PAGE));
  const v8 = createRequire(import.meta.url)('node:v8') as typeof import('node:v8');
  v8.setFlagsFromString(`--wasm-max-mem-pages=${pages}`);
}
