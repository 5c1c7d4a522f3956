// Reads a list that a person has saved, or pipes in.
import { closeSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { causeOf, codeOf, orUndefined, ZoneloadError } from '../shared/errors.js';
import { byteSize } from '../shared/text.js';
import { whenReady } from './terminal.js';

const MAX_BYTES = 100_000_000;
const PIECE_BYTES = 1 << 16;
/** zlib and iconv-lite are loaded only for a file that needs them. */
const load = (name: string): unknown => createRequire(import.meta.url)(name);

/** In UTF-8, UTF-16 or Windows-1252, with any line ends, and perhaps gzipped. `-` is stdin. */
export function readLines(path: string): string[] {
  const name = path === '-' ? 'stdin' : path;
  let bytes: Buffer;
  try {
    bytes = readWhole(path);
    if (bytes[0] === 0x1f && bytes[1] === 0x8b)
      bytes = (load('node:zlib') as typeof import('node:zlib')).gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(name);
    throw new ZoneloadError('input', `cannot read ${name}: ${causeOf(error)}`);
  }
  if (bytes.length > MAX_BYTES) throw tooLarge(name);
  const text = decode(bytes);
  if (text.includes('\0')) throw new ZoneloadError('input', `${name} is not a text file. Save it as plain text`);
  return text.split(/\r\n?|\n/);
}

/** The lines of stdin that are not blank or `#` comments. It may be UTF-8, or UTF-16 with a byte-order mark. */
export function* stdinLines(): Generator<string> {
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  for (let ended = false; !ended; ) {
    const piece = buffer.subarray(0, readSome(0, buffer));
    ended = piece.length === 0;
    decoder ??= new TextDecoder(piece[0] === 0xff ? 'utf-16le' : piece[0] === 0xfe ? 'utf-16be' : 'utf-8');
    const lines = (rest + decoder.decode(piece, { stream: !ended })).split(/[\r\n]+/);
    rest = ended ? '' : (lines.pop() as string);
    if (rest.length > PIECE_BYTES) throw new ZoneloadError('input', 'stdin has a line that is far too long for a name');
    for (const line of lines) {
      const name = line.trim();
      if (name !== '' && name[0] !== '#') yield name;
    }
  }
}

function readSome(fd: number, buffer: Buffer): number {
  try {
    return whenReady(() => readSync(fd, buffer));
  } catch (error) {
    // Windows reports the end of a pipe as an error.
    if (codeOf(error) === 'EOF') return 0;
    throw error;
  }
}

/** The values of a flag, with a file's lines in place of each `@FILE`. Blank lines and `#` comments are left out. */
export function textsIn(values: readonly string[]): string[] {
  const linesOf = (path: string): string[] =>
    readLines(path).flatMap((line) => line.replace(/(^|\s)#.*/, '').trim() || []);
  return values.flatMap((value) => (/^@./.test(value) ? linesOf(value.slice(1)) : value));
}

/** Stops once it has more than the limit. */
function readWhole(path: string): Buffer {
  const fd = path === '-' ? 0 : openSync(path, 'r');
  try {
    const pieces: Buffer[] = [];
    const buffer = Buffer.allocUnsafe(PIECE_BYTES);
    for (let total = 0; total <= MAX_BYTES; ) {
      const length = readSome(fd, buffer);
      if (length === 0) break;
      pieces.push(Buffer.from(buffer.subarray(0, length)));
      total += length;
    }
    return Buffer.concat(pieces);
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

function decode(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|(?!00)..00(?!00)..00)/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  if (/^(feff|00(?!00)..00(?!00))/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  const text = orUndefined(() => new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  return text ?? (load('iconv-lite') as typeof import('iconv-lite')).decode(bytes, 'windows-1252');
}

function tooLarge(name: string): ZoneloadError {
  return new ZoneloadError('input', `${name} is larger than ${byteSize(MAX_BYTES)}, the limit for a list`);
}
