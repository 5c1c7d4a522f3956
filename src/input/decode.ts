// Turns an input's bytes into UTF-8 text with newlines, whatever it was saved as.

import { wrongUsage } from '../shared/options.js';
import { withoutCsv } from './csv-zone.js';
import { inflate, isGzip } from './gzip.js';
import { refuseContainer, refuseNonText } from './sniff.js';
import type { ByteSource } from './source.js';

/** How much of an input is looked at first. */
export const SNIFF_BYTES = 1 << 16;
const MAX_GZIP_LAYERS = 4;
const MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** Closing the result closes `raw`. A byte-order mark overrides `encoding`. `asColumns` leaves a zone in CSV as it is. */
export async function decode(
  raw: ByteSource,
  name: string,
  encoding: string | undefined,
  asColumns = false,
): Promise<ByteSource> {
  let source = raw;
  try {
    for (let layer = 0; layer < MAX_GZIP_LAYERS && isGzip(await source.peek(SNIFF_BYTES)); layer++)
      source = inflate(source);
    const start = await source.peek(SNIFF_BYTES);
    refuseContainer(start, name);
    const mark = MARKS.find(([hex]) => start.toString('hex', 0, 4).startsWith(hex));
    if (mark) await source.skip(mark[0].length / 2);
    const actual = mark?.[1] ?? encoding ?? unmarkedUtf16(start);
    if (actual && !/^utf-?8$/i.test(actual)) source = await transcode(source, actual);
    const text = await source.peek(SNIFF_BYTES);
    refuseNonText(text, text.length < SNIFF_BYTES);
    if (endsLinesWithReturn(text)) source = returnsToNewlines(source);
    return asColumns ? source : withoutCsv(source, await source.peek(SNIFF_BYTES));
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** The source itself, unless it is gzip data. Closing the result closes it. */
export async function gunzipped(source: ByteSource): Promise<ByteSource> {
  return isGzip(await source.peek(2)) ? inflate(source) : source;
}

export async function checkEncoding(encoding: string): Promise<void> {
  const iconv = (await import('iconv-lite')).default;
  if (!/^(hex|base64)$/i.test(encoding) && iconv.encodingExists(encoding)) return;
  return wrongUsage(`"${encoding}" is not a known encoding. Try windows-1252, latin1, shift_jis or utf-16le`);
}

/** Mostly-ASCII text in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(start: Buffer): string | undefined {
  const sample = start.subarray(0, 1024);
  const zeros = [0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) zeros[at % 2]++;
  if (Math.max(...zeros) * 3 <= sample.length || Math.min(...zeros) * 20 > sample.length) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

async function transcode(source: ByteSource, encoding: string): Promise<ByteSource> {
  const iconv = (await import('iconv-lite')).default;
  const decoder = iconv.getDecoder(encoding as 'utf8');
  let held = '';
  const convert = (piece: Buffer): Buffer => {
    const text = held + decoder.write(piece);
    // The decoder of UTF-16BE can end a piece on the first half of a surrogate pair.
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return Buffer.from(text.slice(0, text.length - held.length));
  };
  return source.converted(convert, () => Buffer.from(held + (decoder.end() ?? '')));
}

function endsLinesWithReturn(start: Buffer): boolean {
  if (!start.includes(0x0d)) return false;
  const text = start.toString('latin1');
  const alone = text.match(/\r(?=[^\r\n])/g)?.length ?? 0;
  return !text.includes('\n') || alone >= text.split('\n').length - 1;
}

function returnsToNewlines(source: ByteSource): ByteSource {
  let afterReturn = false;
  return source.converted((piece) => {
    const text = piece.toString('latin1', afterReturn && piece[0] === 0x0a ? 1 : 0);
    afterReturn = piece.at(-1) === 0x0d;
    return Buffer.from(text.replace(/\r\n?/g, '\n'), 'latin1');
  });
}
