// The general parser for one resource record.
import { type Context, resolveName, resolveTarget } from './context.js';
import type { Entry } from './entry.js';
import { BadLine, quote, tryReading } from './faults.js';
import { parseClass, parseTtl, parseType } from './mnemonics.js';
import { escapeLabel, parseName, ROOT } from './name.js';

const MAY_BE_EMPTY = new Set(['APL', 'NULL']);

export interface ZoneRecord {
  owner: string;
  /** As stated on the line. */
  ttl: number | undefined;
  class: string | undefined;
  type: string;
  data: string[];
  /** An NS record's host. */
  host?: string;
  /** An SOA's serial. */
  serial?: number;
}

type Fields = Pick<ZoneRecord, 'ttl' | 'class' | 'type' | 'data'>;

/**
 * Reads a record, and makes its owner the context's. Returns undefined for dig's TSIG lines, which are not zone data.
 * Throws BadLine or NoOrigin. Only the data of NS and SOA records is checked.
 */
export function parseRecord({ tokens, indented, problem }: Entry, context: Context): ZoneRecord | undefined {
  let fields: Fields;
  try {
    if (problem) throw new BadLine(problem);
    fields = parseFields(tokens, indented ? 0 : 1);
  } catch (error) {
    // The lines with a blank owner that follow belong to this one, not to the owner before it.
    if (!indented) context.owner = (tokens[0] && tryReading(() => parseOwner(tokens[0], '', context))) ?? null;
    throw error;
  }
  if (fields.type === 'TSIG') return undefined;
  if (!indented) {
    context.owner = null;
    context.owner = parseOwner(tokens[0], fields.type, context);
  }
  if (context.owner === null) throw new BadLine('the line starts with a blank, but no owner comes before it');
  const record: ZoneRecord = {
    owner: context.owner,
    ttl: fields.ttl,
    class: fields.class,
    type: fields.type,
    data: fields.data,
  };
  if (record.type === 'NS') record.host = parseHost(record.data, context);
  if (record.type === 'SOA') record.serial = parseSerial(record.data);
  return record;
}

/** Reads `[ttl] [class] type data`, with TTL and class in either order. Throws BadLine. */
export function parseFields(tokens: string[], start: number): Fields {
  let ttl: number | undefined;
  let recordClass: string | undefined;
  for (let at = start; at < tokens.length; at++) {
    const token = tokens[at];
    if (ttl === undefined && token[0] >= '0' && token[0] <= '9') {
      ttl = parseTtl(token);
      if (ttl === undefined) throw new BadLine(`${quote(token)} is not a TTL`);
      continue;
    }
    const type = parseType(token);
    if (type) {
      if (at + 1 === tokens.length && !MAY_BE_EMPTY.has(type)) throw new BadLine(`the ${type} record has no data`);
      return { ttl, class: recordClass, type, data: tokens.slice(at + 1) };
    }
    // Windows DNS stamps the records that may be scavenged.
    if (/^\[AGE:\d+\]$/i.test(token)) continue;
    const stated = recordClass === undefined ? parseClass(token) : undefined;
    if (!stated) throw new BadLine(`${quote(token)} is not a record type`);
    recordClass = stated;
  }
  throw new BadLine('the record has no type');
}

function parseOwner(token: string, type: string, context: Context): string {
  if (token[0] === '#') throw new BadLine('a comment in a zone file starts with ";", not "#"');
  // Cloudflare's exports leave the final dot off the SOA's owner.
  if (type === 'SOA' && token !== '@' && parseName(token).name === context.origin) return context.origin;
  return resolveName(token, context);
}

function parseHost(data: string[], context: Context): string {
  if (data[0] === '\\#') return parseWireName(data);
  if (data.length > 1) throw new BadLine('an NS record has one name as its data');
  return resolveTarget(data[0], context);
}

/** A name in the generic form `\# length hex` of RFC 3597. */
function parseWireName([, length, ...hex]: string[]): string {
  const wire = Buffer.from(hex.join(''), 'hex');
  const labels: string[] = [];
  let at = 0;
  for (; wire[at] > 0; at += wire[at] + 1) labels.push(escapeLabel(wire.toString('latin1', at + 1, at + 1 + wire[at])));
  if (wire.length !== Number(length) || at + 1 !== wire.length) throw new BadLine('the NS data is not a name');
  return parseName(labels.join('.') + ROOT).name;
}

function parseSerial(data: string[]): number {
  if (data.length !== 7) throw new BadLine('an SOA record has seven fields');
  if (!/^\d+$/.test(data[2]) || Number(data[2]) >= 2 ** 32) throw new BadLine(`${quote(data[2])} is not a serial`);
  return Number(data[2]);
}
