// Splits a zone file's bytes into entries: a line, or several lines joined by parentheses (RFC 1035, 5.1).
import { BadInput, MAX_RECORD_BYTES } from './faults.js';

const NEWLINE = 0x0a;
/** A token (quoted parts and escapes included), a parenthesis, a comment, or a quote or backslash left over. */
const PIECE = /(?:[^ \t\r\n"();\\]|\\[^\r\n]|"(?:[^"\\\r\n]|\\[^\r\n])*")+|[()"\\]|;[^\n]*/g;
const SPECIAL = /["();\\]/;
const WORD = /[^ \t\r\n]+/g;

export interface Entry {
  tokens: string[];
  /** Whether the line begins with a blank, and so has no owner. */
  indented: boolean;
  /** Where the next entry starts. */
  end: number;
  lines: number;
  /** Why the entry is bad, if it is. */
  problem?: string;
}

/**
 * The line that starts at `start`, one byte to a character, without a byte-order mark (joined files have them
 * anywhere) or the end-of-file byte of DOS. `entryStart` is where its record began.
 */
export function readLine(bytes: Buffer, start: number, entryStart: number = start): { text: string; end: number } {
  const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
  if (end - entryStart > MAX_RECORD_BYTES) {
    throw new BadInput(
      start === entryStart
        ? 'the line is longer than the limit of 1 MiB'
        : 'a parenthesis or quote is still open at the limit of 1 MiB for one record',
    );
  }
  const from = bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf ? start + 3 : start;
  return { text: bytes.toString('latin1', from, bytes[end - 1] === 0x1a ? end - 1 : end), end };
}

export function isEmptyLine(bytes: Buffer, start: number): boolean {
  return bytes[bytes[start] === 0x0d ? start + 1 : start] === NEWLINE;
}

/** Returns undefined if the bytes end inside parentheses. */
export function readEntry(bytes: Buffer, start: number): Entry | undefined {
  let { text, end } = readLine(bytes, start);
  const entry: Entry = { tokens: [], indented: text[0] === ' ' || text[0] === '\t', end, lines: 1 };
  if (/^[ \t]*(#(\s|#|$)|\/\/)/.test(text)) return entry;
  if (!SPECIAL.test(text)) {
    entry.tokens = text.match(WORD) ?? [];
    return entry;
  }
  for (let depth = addTokens(text, entry, 0); depth > 0; depth = addTokens(text, entry, depth)) {
    if (end === bytes.length) return undefined;
    ({ text, end } = readLine(bytes, end, start));
    entry.end = end;
    entry.lines++;
  }
  return entry;
}

/** Returns how many parentheses are open after the line. */
function addTokens(line: string, entry: Entry, open: number): number {
  let depth = open;
  PIECE.lastIndex = 0;
  for (let match = PIECE.exec(line); match; match = PIECE.exec(line)) {
    const piece = match[0];
    if (piece === '(') depth++;
    else if (piece === ')' && depth > 0) depth--;
    else if (piece === ')') entry.problem ??= 'a closing parenthesis has no opening one';
    else if (piece === '\\') entry.problem ??= 'the line ends in a backslash';
    else if (piece === '"') {
      entry.problem ??= 'a quote is not closed';
      break;
    } else if (piece[0] !== ';') entry.tokens.push(piece);
  }
  return depth;
}
