// Recognises, by their first bytes, files that are not text, so that the error can name the cause.

import { constants, gunzipSync } from 'node:zlib';
import { orUndefined, refuseInput } from '../shared/errors.js';
import { shellWord } from '../shared/text.js';
import { isGzip } from './gzip.js';

export const IS_DATABASE =
  'this is a SQLite database. Are the arguments swapped? Use: zoneload ZONE-FILE --db DATABASE';

/** How much of a file tells whether it is an archive, or an input at all. */
export const START_BYTES = 4096;

const PACKERS: [format: string, magic: RegExp, unpack: string][] = [
  ['zstd', /^\x28\xb5\x2f\xfd/, 'zstd -dc'],
  ['xz', /^\xfd7zXZ/, 'xz -dc'],
  ['bzip2', /^BZh[1-9]1AY&SY/, 'bzip2 -dc'],
  ['7z', /^7z\xbc\xaf/, '7z x -so'],
];

export function isZip(start: Buffer): boolean {
  return ['504b0304', '504b0506'].includes(start.toString('hex', 0, 4));
}

/** Gzipped or not. */
export function isTar(start: Buffer): boolean {
  // A tar header is mostly zeros, so a kilobyte of gzip data holds all of it.
  return hasTarHeader(unpackedStart(start.subarray(0, 1024)));
}

function hasTarHeader(start: Buffer): boolean {
  return start.toString('latin1', 257, 262) === 'ustar' && start.subarray(0, 512).includes(0);
}

/** The first bytes of what gzip data holds, or other bytes as they are. Reading the whole reports any fault. */
export function unpackedStart(start: Buffer): Buffer {
  if (!isGzip(start)) return start;
  const unpacked = orUndefined(() => gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }));
  return unpacked?.subarray(0, 4 * START_BYTES) ?? start;
}

export function isDatabase(start: Buffer): boolean {
  return start.toString('latin1', 0, 16) === 'SQLite format 3\0';
}

/** Throws for an archive or a database. `name` goes into the suggested command. */
export function refuseContainer(start: Buffer, name: string): void {
  const text = start.toString('latin1', 0, 512);
  const file = name === 'stdin' ? 'FILE' : shellWord(name);
  for (const [format, magic, unpack] of PACKERS)
    if (magic.test(text)) refuseInput(`this is ${format} data. Load it through a pipe: ${unpack} ${file} | zoneload -`);
  if (hasTarHeader(start)) refuseInput('this is a tar archive inside another archive. Unpack the outer one first');
  if (isZip(start)) refuseInput('a zip archive can be read only as a file of its own. Save or unpack it first');
  if (isDatabase(start)) refuseInput(IS_DATABASE);
}

/** Throws for decoded text that is no zone or list. `isWhole` tells that nothing follows `start`. */
export function refuseNonText(start: Buffer, isWhole = true): void {
  if (start.length === 0) refuseInput('the input is empty');
  const sample = start.subarray(0, 4096);
  const odd = sample.filter((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x1a)).length;
  if (odd > 4 && odd * 50 > sample.length) refuseInput('this is a binary file, not a zone file or a list of names');
  const text = sample.toString('latin1').trimStart();
  if (/^<(!doctype|!--|html|head|body|h1|title|meta)/i.test(text))
    refuseInput(
      'this is an HTML page, not a zone file. The download probably failed: check the address and your login',
    );
  if (/^<(\?xml|\w+>)/.test(text)) refuseInput('this is XML, not a zone file. It may be an error from the server');
  // The first line of JSON Lines is a whole object, but it may go on past the start.
  const firstLine = isWhole ? /^\s*\{.*\}[ \t]*([\r\n]|$)/ : /^\s*\{.*(\}[ \t]*[\r\n]|$)/;
  const mayBeJsonLines = text[0] === '{' && firstLine.test(start.toString('latin1'));
  if (/^(\{\s*["}]|\[\s*["{[\]])/.test(text) && !mayBeJsonLines)
    refuseInput('this is JSON, not a zone file. It may be an error from the server');
  if (text.startsWith('%PDF-')) refuseInput('this is a PDF document, not a zone file or a list of names');
}
