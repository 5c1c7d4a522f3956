// Parses a text in parallel, although each line's meaning may depend on those before it.
// Each chunk is sent off with a guess at its context. Results are taken in order, and one whose guess was wrong
// is parsed again.

import { existsSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { readChunks } from '../input/chunks.js';
import { decode } from '../input/decode.js';
import { fileInput } from '../input/file-input.js';
import type { FileWatch, Input } from '../input/input.js';
import { ownFiles } from '../input/own-files.js';
import type { ByteSource } from '../input/source.js';
import { changedWhileRead } from '../input/watch.js';
import type { ChunkResult, ChunkTask } from '../parse/chunk.js';
import { contextAfter, guessContextAfter, guessHolds } from '../parse/guess.js';
import type { ParserState } from '../parse/position.js';
import { causeOf, ZoneloadError } from '../shared/errors.js';
import type { Context } from '../zone/context.js';
import { MAX_RECORD_BYTES } from '../zone/faults.js';
import type { ParserPool } from './parser-pool.js';

const MAX_INCLUDE_DEPTH = 8;
/** Kept records take as much memory as their text, or more. */
const RECORDS_CHUNK_BYTES = 2 << 20;

export interface Parsed {
  result: ChunkResult;
  input: Input;
  /** The number of lines before the chunk. */
  line: number;
  /** Where the chunk ends, or null if that is in an included file. */
  end: ParserState | null;
}

export interface ParseJob {
  pool: Pick<ParserPool, 'chunks' | 'window' | 'parse'>;
  /** The part of a task that does not depend on the chunk. */
  task(): Omit<ChunkTask, 'bytes' | 'context'>;
  allowInclude: boolean;
  encoding: string | undefined;
  /** No `$INCLUDE` may open this database. */
  db?: string;
  force?: boolean;
}

interface Sent {
  chunk: Buffer;
  guess: Context;
  result: Promise<ChunkResult>;
}

/** An error at a line of an input. */
export class LineError extends ZoneloadError {
  constructor(input: Input, line: number, reason: string) {
    super('input', `${input.name}, line ${line}: ${reason}`, 'names-input');
  }
}

export class ParseStream {
  private readonly window: Sent[] = [];
  private guess: Context;
  /** Looking for directives is a pass over every byte, so a file that begins without any is spared it. */
  private hasDirectives: boolean | undefined;
  /** The start of a record whose end is in a later chunk. */
  private carry: Buffer | undefined;

  constructor(
    private readonly job: ParseJob,
    private readonly input: Input,
    private place: ParserState,
    private readonly depth = 0,
  ) {
    this.guess = place.context;
  }

  /** The source must be at the place that the constructor was given. */
  async *results(source: ByteSource): AsyncGenerator<Parsed> {
    const { pool, task } = this.job;
    let retryAt = 0;
    for await (const { chunk, guess, result } of this.sendAhead(source)) {
      const guessed = await result;
      if (this.carry) {
        this.carry = Buffer.concat([this.carry, chunk]);
        // Waiting until it has doubled keeps a long record from being parsed once for each small chunk.
        if (this.carry.length >= retryAt) {
          yield* this.settle(this.carry);
          retryAt = Math.min(2 * (this.carry?.length ?? 0), MAX_RECORD_BYTES);
        }
      } else
        yield* this.settle(
          chunk,
          guessHolds(guess, this.place.context, guessed, task().keepRecords) ? guessed : undefined,
        );
      pool.chunks.release(chunk);
    }
    if (this.carry) yield* this.settle(this.carry);
    if (this.carry) {
      const what = task().plan.list ? 'a quote' : 'a parenthesis';
      throw new LineError(this.input, this.place.line + 1, `${what} opens here and is never closed`);
    }
  }

  private async *sendAhead(source: ByteSource): AsyncGenerator<Sent> {
    const { pool, task } = this.job;
    for await (const chunk of readChunks(source, pool.chunks, task().keepRecords ? RECORDS_CHUNK_BYTES : undefined)) {
      this.window.push({ chunk, guess: this.guess, result: this.parse(chunk, this.guess) });
      this.hasDirectives ??= chunk.includes('$');
      if (this.hasDirectives) this.guess = guessContextAfter(this.guess, chunk);
      if (this.window.length >= pool.window) yield this.window.shift() as Sent;
    }
    while (this.window.length > 0) yield this.window.shift() as Sent;
  }

  private parse(bytes: Buffer, context: Context): Promise<ChunkResult> {
    return this.job.pool.parse({ ...this.job.task(), bytes, context });
  }

  /** Yields the results for bytes that start at the current place, parsing them unless `ready` is their result. */
  private async *settle(bytes: Buffer, ready?: ChunkResult): AsyncGenerator<Parsed> {
    this.carry = undefined;
    for (let rest = bytes; rest.length > 0; ) {
      const { offset, line, context } = this.place;
      const result = (rest === bytes && ready) || (await this.parse(rest, context));
      const { stop, consumed, lines } = result;
      this.place = { offset: offset + consumed, line: line + lines, context: contextAfter(context, result) };
      yield { result, input: this.input, line, end: this.depth === 0 && stop?.kind !== 'include' ? this.place : null };
      rest = rest.subarray(consumed);
      if (stop?.kind === 'failed') throw new LineError(this.input, this.place.line + 1, stop.reason);
      if (stop?.kind === 'include') yield* this.include(stop.path, stop.origin);
      if (stop?.kind === 'unfinished') {
        this.carry = Buffer.from(rest);
        break;
      }
    }
    if (ready) return;
    this.hasDirectives = true;
    this.guess = this.window.reduce((guess, sent) => guessContextAfter(guess, sent.chunk), this.place.context);
  }

  /** The included file cannot change this one's origin or owner (RFC 1035, 5.1). */
  private async *include(path: string, origin: string | null): AsyncGenerator<Parsed> {
    const { job, input, place } = this;
    const fail = (reason: string): LineError => new LineError(input, place.line, reason);
    if (!job.allowInclude) throw fail('$INCLUDE would read another file. If you trust this one, use --allow-include');
    if (this.depth === MAX_INCLUDE_DEPTH) throw fail(`$INCLUDE goes past the limit of ${MAX_INCLUDE_DEPTH} files deep`);
    const beside = join(input.directory, path);
    let included: Input;
    let source: ByteSource;
    try {
      const file = isAbsolute(path) || (!existsSync(beside) && existsSync(path)) ? path : beside;
      if (ownFiles(job.db)(statSync(file, { bigint: true })))
        throw new Error('it is the database, or one of its side files');
      included = fileInput(file);
      if (included.identity === null) throw new Error('it is not a file');
      if (included.size === 0) return;
      source = await decode(await included.open(() => {}), included.name, job.encoding);
    } catch (error) {
      throw fail(`cannot include ${path}: ${causeOf(error)}`);
    }
    const context = origin === null ? place.context : { ...place.context, origin, originImplied: false };
    const inner = new ParseStream(job, included, { offset: 0, line: 0, context }, this.depth + 1);
    let watch: FileWatch | undefined;
    try {
      watch = included.watch?.();
      yield* inner.results(source);
      const change = watch?.change();
      if (change && !job.force) throw changedWhileRead(change, included.name);
    } finally {
      watch?.close();
      await source.close();
    }
    const { defaultTtl, lastTtl } = inner.place.context;
    this.place = { ...place, context: { ...place.context, defaultTtl, lastTtl } };
  }
}
