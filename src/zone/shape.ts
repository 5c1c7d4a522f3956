// Tells records from text that only happens to parse as records: a table of country codes, or a sentence.
import { type Entry, readEntry } from './entry.js';
import { tryReading } from './faults.js';
import { parseFields } from './record.js';

const DIRECTIVE = /^\$(ORIGIN|TTL|INCLUDE|GENERATE)$/i;
const NAME_TYPES = new Set(['NS', 'CNAME', 'DNAME', 'PTR', 'ALIAS', 'ANAME']);

export function isDirective({ tokens }: Entry): boolean {
  return DIRECTIVE.test(tokens[0]);
}

/** Whether the entry is meant as a record, even one with a bad name or bad data. `a.com MX shop` is not. */
export function isRecordLike({ tokens, indented }: Entry): boolean {
  const owner = indented ? '@' : tokens[0];
  const fields = tryReading(() => parseFields(tokens, indented ? 0 : 1));
  if (!fields) return /[.@]$/.test(owner) && /^\d+ IN$/i.test(tokens.slice(1, 3).join(' '));
  const { ttl, class: stated, type, data } = fields;
  // Lists seldom write the final dot.
  const signs = [owner.endsWith('.'), ttl !== undefined, stated === 'IN'].filter(Boolean).length;
  return owner === '@' || signs > 1 || (type === 'NS' && owner.endsWith('.')) || fitsType(type, data, owner);
}

/** Whether the start of a text is a zone through and through, unlike notes that quote a few records. */
export function looksLikeZone(text: string): boolean {
  const bytes = Buffer.from(text.replace(/\r\n?/g, '\n'), 'latin1');
  const entries: Entry[] = [];
  for (let at = 0; at < bytes.length && entries.length < 50; ) {
    const entry = tryReading(() => readEntry(bytes, at));
    if (entry?.tokens.length) entries.push(entry);
    at = entry?.end ?? bytes.length;
  }
  if (entries.length === 0) return /^\s*;|\sSOA\s/i.test(text);
  const belongs = (entry: Entry): boolean => isDirective(entry) || isRecordLike(entry);
  return belongs(entries[0]) && entries.filter(belongs).length * 2 > entries.length;
}

/** Whether the data is what such a record has. It need not be valid. */
export function fitsType(type: string, data: string[], owner: string): boolean {
  const [first = '', second = ''] = data;
  if (type === 'A') return /^\d+(\.\d+){3}$/.test(first);
  if (type === 'AAAA') return first.includes(':');
  if (type === 'TXT' || type === 'SPF') return /["=]/.test(first);
  if (type === 'MX') return data.length === 2 && /^\d+$/.test(first) && /[a-z@]|^\.$/i.test(second);
  // Where owners are relative, hosts may be too.
  if (NAME_TYPES.has(type)) return /[a-z]\.|^[.@]$|\.[a-z]/i.test(first) || (data.length === 1 && !owner.includes('.'));
  return (
    first === '\\#' ||
    (type === 'NSEC' && first.includes('.')) ||
    (data.length > 2 && data.filter(isNumber).length > (type === 'CAA' ? 0 : 1))
  );
}

function isNumber(token: string): boolean {
  return /^\d+$/.test(token);
}
