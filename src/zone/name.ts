// Domain names in their stored form: lower case, ASCII, no final dot, odd bytes escaped as BIND prints them.
// Input strings hold one byte to a character, as the file has them.
import { isUtf8 } from 'node:buffer';
import { domainToASCII } from 'node:url';
import { BadLine, quote, tryReading } from './faults.js';

export const ROOT = '.';
const MAX_LABEL = 63;
/** 255 bytes on the wire, less the first length byte and the root. */
const MAX_NAME = 253;
const PLAIN = /^[\w*-]{1,63}(\.[\w*-]{1,63})*\.?$/;
const ESCAPE = /\\(\d{3}|.)/g;

export interface WrittenName {
  /** In the stored form. */
  name: string;
  /** Whether it ended in a dot. */
  absolute: boolean;
}

/** Reads a name as a zone file writes it. Throws BadLine. */
export function parseName(token: string): WrittenName {
  if (token === ROOT) return { name: ROOT, absolute: true };
  if (token.length <= MAX_NAME && PLAIN.test(token)) {
    const absolute = token.endsWith('.');
    return { name: (absolute ? token.slice(0, -1) : token).toLowerCase(), absolute };
  }
  const labels = splitLabels(/[\x80-\xff]/.test(token) ? toAscii(token) : token);
  const absolute = labels.length > 1 && labels.at(-1) === '';
  if (absolute) labels.pop();
  if (labels.includes('')) throw new BadLine(`${quote(token)} has an empty label`);
  if (labels.some((label) => label.length > MAX_LABEL)) throw new BadLine('a label is longer than 63 bytes');
  return { name: checkLength(labels.map(escapeLabel).join('.')), absolute };
}

/** As `tryName`, but a dot before the name is allowed, as in `.com`. */
export function tryZoneName(text: string): string | undefined {
  return tryName(text.replace(/^\.(?=.)/, ''));
}

/** Reads a name that a person typed. Returns undefined if it is not one. */
export function tryName(text: string): string | undefined {
  if (/\s/.test(text)) return undefined;
  return tryReading(() => parseName(/[^ -~]/.test(text) ? Buffer.from(text).toString('latin1') : text).name);
}

/** Puts a relative name under an origin. Throws BadLine. */
export function under(name: string, origin: string): string {
  return origin === ROOT ? name : checkLength(`${name}.${origin}`);
}

export function firstLabelLength(name: string): number {
  if (name.includes('\\')) return (/^(?:\\.|[^.\\])*/.exec(name) as string[])[0].length;
  const dot = name.indexOf('.');
  return dot < 0 ? name.length : dot;
}

/** The name without its first label. The root is the parent of a single label, and of itself. */
export function parentOf(name: string): string {
  return name.slice(firstLabelLength(name) + 1) || ROOT;
}

export function hasDot(name: string): boolean {
  return parentOf(name) !== ROOT;
}

export function lastLabel(name: string): string {
  let label = name;
  while (hasDot(label)) label = parentOf(label);
  return label;
}

/** Whether the name is the apex or lies below it. */
export function isWithin(name: string, apex: string): boolean {
  if (apex === ROOT) return true;
  let rest = name;
  while (rest.length > apex.length) rest = parentOf(rest);
  return rest === apex;
}

/** The stored form of one label's bytes. */
export function escapeLabel(label: string): string {
  return label
    .replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
    .replace(/["$().;@\\]/g, '\\$&')
    .replace(/[^!-~]/g, escapeByte);
}

export function escapeByte(byte: string): string {
  return `\\${String(byte.charCodeAt(0)).padStart(3, '0')}`;
}

function checkLength(name: string): string {
  if (name.length > MAX_NAME && name.replace(ESCAPE, '_').length > MAX_NAME) {
    throw new BadLine('the name is longer than 255 bytes');
  }
  return name;
}

/** Splits at dots, and undoes escapes. */
function splitLabels(token: string): string[] {
  const labels = [''];
  for (let at = 0; at < token.length; at++) {
    let byte = token[at];
    if (byte === '.') {
      labels.push('');
      continue;
    }
    if (byte === '\\') {
      const escaped = /^(?:\d{3}|\D)/.exec(token.slice(at + 1, at + 4))?.[0];
      if (!escaped || (escaped.length === 3 && Number(escaped) > 255))
        throw new BadLine(`${quote(token)} has a bad escape`);
      byte = escaped.length === 3 ? String.fromCharCode(Number(escaped)) : escaped;
      at += escaped.length;
    } else if (byte === '"' || byte < '!' || byte === '\x7f') {
      throw new BadLine(`${quote(token)} has a quote, a blank or a control character`);
    }
    labels[labels.length - 1] += byte;
  }
  return labels;
}

/** Turns Unicode labels into `xn--` labels, by the rules that browsers use (UTS 46). */
function toAscii(token: string): string {
  const bytes = Buffer.from(token, 'latin1');
  if (!isUtf8(bytes)) throw new BadLine(`${quote(token)} is not UTF-8. Name the file's code page with --encoding`);
  if (token.length > MAX_NAME * 8) throw new BadLine('the name is longer than 255 bytes');
  const labels = bytes.toString().split(/[.\u3002\uff0e\uff61]/);
  const converted = labels.map((label) => {
    if (!/[^\0-\x7f]/.test(label)) return label;
    // The added label keeps full-width digits from being read as an address.
    const ascii = /[%/\\?#:@]/.test(label) ? '' : domainToASCII(`${label}.a`).slice(0, -2);
    if (ascii === '') throw new BadLine(`${quote(token)} is not a valid international name`);
    return ascii;
  });
  return converted.join('.');
}
