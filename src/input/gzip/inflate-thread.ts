// Inflates one large input, straight into the buffers that the parsers will read.

import { failureOf, ZoneloadError } from '../../shared/errors.js';
import { answerCalls, emit } from '../../shared/thread.js';
import { copyBytes } from '../copy.js';
import { Inflater, instantiateInflater, NEEDS_INPUT } from './inflater.js';
import type { InflateCalls, InflateEvent } from './messages.js';

const steps = new Inflater(instantiateInflater(new URL('../wasm/inflate.wasm', import.meta.url))).run();
const pieces: (Uint8Array | null)[] = [];
let step = steps.next();
let holdsPiece = false;
let target: Buffer | undefined;
let filled = 0;
let failed = false;

const reply = emit<InflateEvent>;

/** Goes on until it needs input, or has text and nowhere to put it. */
function advance(): void {
  while (!step.done) {
    if (step.value === NEEDS_INPUT) {
      if (holdsPiece) reply({ kind: 'taken' });
      holdsPiece = pieces.length > 0;
      if (!holdsPiece) return;
      step = steps.next(pieces.shift());
    } else if (step.value.length === 0) step = steps.next();
    else if (target) step.value = put(step.value, target);
    else return;
  }
  if (target) handOver();
}

/** Returns what did not fit. */
function put(text: Buffer, to: Buffer): Buffer {
  const part = text.subarray(0, to.length - filled);
  copyBytes(part, to, filled);
  filled += part.length;
  if (filled === to.length) handOver();
  return text.subarray(part.length);
}

function handOver(): void {
  reply({ kind: 'filled', length: filled });
  target = undefined;
  filled = 0;
}

function proceed(): void {
  if (failed) return;
  try {
    advance();
  } catch (error) {
    if (!(error instanceof ZoneloadError)) throw error;
    failed = true;
    reply({ kind: 'fault', failure: failureOf(error) });
  }
}

answerCalls<InflateCalls>({
  start() {},
  input(piece) {
    pieces.push(piece);
    proceed();
  },
  fill({ buffer, byteOffset, length }) {
    target = Buffer.from(buffer, byteOffset, length);
    proceed();
  },
});
