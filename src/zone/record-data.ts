import { isUtf8 } from 'node:buffer';
import { type Context, resolveTarget } from './context.js';
import { tryReading } from './faults.js';
import { escapeByte, ROOT } from './name.js';
import type { ZoneRecord } from './record.js';

/** Which fields of each type's data are domain names. */
const NAME_FIELDS = new Map<string, number[]>(
  Object.entries({
    'CNAME DNAME PTR NSAP-PTR NSEC NXT MB MD MF MG MR ALIAS ANAME': [0],
    'SOA RP MINFO TALINK': [0, 1],
    'MX AFSDB RT KX LP SVCB HTTPS': [1],
    PX: [1, 2],
    'SRV DSYNC': [3],
    NAPTR: [5],
    'RRSIG SIG': [7],
  }).flatMap(([types, fields]) => types.split(' ').map((type): [string, number[]] => [type, fields])),
);

/** A record's data as it is stored: the fields as written, one space apart, with names absolute and in lower case. */
export function formatData(record: ZoneRecord, context: Context): string {
  if (record.host !== undefined) return withFinalDot(record.host);
  // Generic data is hex, and an alias in Route 53 has fields of its own.
  const opaque = record.data[0] === '\\#' || record.class === 'AWS';
  const names = opaque ? undefined : nameFieldsOf(record);
  const text = record.data.map((field, index) => (names?.includes(index) ? absolute(field, context) : field)).join(' ');
  if (!/[^ -~]/.test(text)) return text;
  const bytes = Buffer.from(text, 'latin1');
  // An escaped odd byte is written once, as digits.
  const odd = isUtf8(bytes) ? /\\[ -~]|\\?([^ -~\x80-\xff])/g : /\\[ -~]|\\?([^ -~])/g;
  const escaped = text.replace(odd, (match, byte: string | undefined) => (byte ? escapeByte(byte) : match));
  return Buffer.from(escaped, 'latin1').toString();
}

function nameFieldsOf({ type, data }: ZoneRecord): number[] | undefined {
  // In these, another field tells whether there is a name, or how many (RFCs 2874, 4025, 8777 and 8005).
  if (type === 'A6') return data[0] === '0' ? [] : [data.length - 1];
  if (type === 'IPSECKEY') return data[1] === '3' ? [3] : [];
  if (type === 'AMTRELAY') return data[2] === '3' ? [3] : [];
  if (type === 'HIP') return [...data.keys()].slice(3);
  return NAME_FIELDS.get(type);
}

/** A field that is no name stays as written, so that keeping records never changes which lines are bad. */
function absolute(field: string, context: Context): string {
  return tryReading(() => withFinalDot(resolveTarget(field, context))) ?? field;
}

function withFinalDot(name: string): string {
  return name === ROOT ? name : `${name}.`;
}
