// One entry of a list: a name, a URL or an address.
import { isUtf8 } from 'node:buffer';
import { refang } from '../zone/defanged.js';
import { BadLine, quote, tryReading } from '../zone/faults.js';
import { hasDot, isWithin, lastLabel, parseName, ROOT, under } from '../zone/name.js';
import { isTopLevelDomain } from '../zone/suffixes.js';

/** In UTF-8, the no-break and zero-width spaces that pasted text brings along, and byte-order marks. */
const ODD_SPACE = /\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe3\x80\x80|\xef\xbb\xbf/g;
// A question mark may stand for a letter that a code page lacked, as in `maple.???`, so it must lead to a real query.
const WITH_SCHEME = /^[a-z][a-z\d+.-]*:\/\/(?:[^/?#@]*@)?(\[[^\]/]*\]|[^/?#:]*)(?:$|[/#:]|(?<!\.)\?|\?[^?=]+=)/i;
const WITH_PORT_OR_PATH = /^(\[[\da-f:.]+\]|[^/?#:@.]*\.[^/?#:@]+)(?::\d{1,5}(?:$|[/?#])|[/#]|\?[\w-]+$|\?[^?=]+=)/i;
const NAME_CHARACTERS = /^(?:\*\.)?(?:[\w.\x80-\xff-]|\\[!-~])+$/;
const PLAIN_NAME = /^(?:[\w-]{1,63}\.){1,3}[a-z]{2,24}$/i;
const ADDRESS = /^(\d{1,3}(\.\d{1,3}){3}|\[?[\da-f]{0,4}:[\da-f]{0,4}:[\da-f:.]{0,40}(%\w+)?\]?(\/\d{1,3})?)$/i;
const NAMESERVER = /(^|[.-])([a-z]?dns|ns|nameserver)(\d+[a-z]?)?[.-].*\.|-servers\.|^[a-z]\.nic\./i;
/** Endings that are reserved, or that private networks use by custom. */
const PRIVATE_ENDING = /^(example|test|invalid|localhost|local|localdomain|lan|internal|corp|home|onion|alt)$/;

/** Without blanks at its ends, and with every odd space made a plain one. */
export function trim(text: string): string {
  const plain = text.replace(ODD_SPACE, ' ');
  // String's own trim takes \xa0 too, which is part of many UTF-8 letters.
  let start = 0;
  let end = plain.length;
  while (start < end && isBlank(plain.charCodeAt(start))) start++;
  while (end > start && isBlank(plain.charCodeAt(end - 1))) end--;
  return plain.slice(start, end);
}

function isBlank(code: number): boolean {
  return code === 0x20 || code === 0x09 || code === 0x0d || code === 0x0a;
}

/** The cell without quotes, defanging, a scheme, a user, a port, a path, or a leading `.` or `+.`. */
export function hostOf(cell: string): string {
  const inner = cell[0] === "'" || cell[0] === '`' ? (/^(.)(.+)\1$/.exec(cell)?.[2] ?? cell) : cell;
  const plain = /[/?#:[({]/.test(inner) ? refang(inner) : undefined;
  const host = plain === undefined ? inner : ((WITH_SCHEME.exec(plain) ?? WITH_PORT_OR_PATH.exec(plain))?.[1] ?? plain);
  return host[0] === '.' || host[0] === '+' ? host.replace(/^\+?\.(?=.+\.)/, '') : host;
}

/** Whether the cell has more than a host. */
export function isLink(cell: string): boolean {
  return /[/?#:]/.test(cell);
}

export function isAddress(text: string): boolean {
  return ADDRESS.test(text);
}

/** Reads a name or a URL. A single label goes under the origin; a longer name is absolute. Throws BadLine. */
export function parseListName(cell: string, origin: string | null, reversed = false, host = hostOf(cell)): string {
  if (cell === '') throw new BadLine('the column of names is empty');
  const token = reversed ? host.split('.').reverse().join('.') : host;
  if (origin === null && PLAIN_NAME.test(token)) return token.toLowerCase();
  if (!NAME_CHARACTERS.test(token) || token === ROOT) throw new BadLine(`${quote(cell)} is not a domain name`);
  const { name, absolute } = parseName(token);
  if (!absolute && !hasDot(name)) {
    if (origin === null) throw new BadLine(`${quote(cell)} has no dot. If such names are relative, give --origin`);
    return under(name, origin);
  }
  if (/^\d+$/.test(lastLabel(name))) throw new BadLine(`${quote(cell)} is a number or an address, not a domain name`);
  if (origin !== null && !isWithin(name, origin)) throw new BadLine(`${name} is outside the zone ${origin}`);
  return name;
}

/** Whether a cell gives a name of two labels or more, or would in the right code page. `9.0E7` does not. */
export function looksLikeName(cell: string): boolean {
  if (PLAIN_NAME.test(cell)) return true;
  if (!/[.\xe3\xef]|dot[\])}]/i.test(cell) || !NAME_CHARACTERS.test(hostOf(cell))) return false;
  const name = tryListName(isUtf8(Buffer.from(cell, 'latin1')) ? cell : cell.replace(/[\x80-\xff]/g, 'x')) ?? '';
  return hasDot(name) && /^[a-z]/.test(lastLabel(name));
}

export function tryListName(cell: string): string | undefined {
  return tryReading(() => parseListName(cell, null));
}

export function looksLikeHost(cell: string): boolean {
  return looksLikeName(cell) || isAddress(hostOf(cell));
}

export function looksLikeNameserver(cell: string): boolean {
  return looksLikeName(cell) && !isLink(cell) && NAMESERVER.test(cell);
}

/** A cell's host, in lower case and without a final dot. */
export function nameOf(cell: string): string {
  return hostOf(cell).replace(/[A-Z]+|\.$/g, (found) => (found === '.' ? '' : found.toLowerCase()));
}

export function labelsOf(cell: string): string[] {
  return nameOf(cell).split('.');
}

/** Whether its last label can end a name in use, unlike `exe` or `smith`. One outside ASCII is assumed to. */
export function hasKnownEnding(cell: string): boolean {
  const label = labelsOf(cell).at(-1) as string;
  return /^(com|net|org)$|[\x80-\xff]/.test(label) || PRIVATE_ENDING.test(label) || isTopLevelDomain(label);
}
