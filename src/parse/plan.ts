// Decides from the start of an input what it is, and so what counts as a domain in it.

import { isNamesHeading } from '../list/headings.js';
import type { ListLayout, ListOptions } from '../list/kind.js';
import { findLayout } from '../list/layout.js';
import { applyDirective, type Context, startContext } from '../zone/context.js';
import { type Entry, isEmptyLine, readEntry } from '../zone/entry.js';
import { BadInput, BadLine, MAX_RECORD_BYTES, NoOrigin, tryReading } from '../zone/faults.js';
import { hasDot, ROOT } from '../zone/name.js';
import { fromOctal } from '../zone/octal.js';
import { parseRecord, type ZoneRecord } from '../zone/record.js';
import { isDirective, isRecordLike } from '../zone/shape.js';
import { isPublicSuffix } from '../zone/suffixes.js';

/** `delegations`: the owners of NS records, other than the apex. `owners`: every owner name but NSEC3 hashes. */
export type Selection = 'delegations' | 'owners';

/** How many entries tell the kind of an input that does not begin with an SOA. */
const SAMPLE = 1000;
/** With fewer entries than this, more of the input is worth waiting for. */
const FEW = 20;

export interface Soa {
  owner: string;
  serial: number;
  /** Whether it is the input's last record and no other SOA came before it, as in the `tail` of a zone. */
  onlyAtEnd: boolean;
}

export interface Plan {
  /** Set for a list; a zone has none. */
  list: ListLayout | null;
  /** With no apex, names are filed under their last label. */
  apex: string | null;
  select: Selection;
  soa: Soa | null;
  /** The class of records that state none. */
  zoneClass: string;
  /** With no apex: whether names of one label are domains, as in part of the root zone, or the apex. */
  singleLabels: boolean;
  /** Whether escapes are octal, as Route 53 writes them. */
  octal: boolean;
  /** Where parsing starts, after a list's title and header. */
  offset: number;
  line: number;
  context: Context;
}

export interface PlanOptions extends Omit<ListOptions, 'origin'> {
  origin?: string;
  select?: Selection;
  octalEscapes?: boolean;
  /** An SOA that an earlier try came upon, too late for its plan. */
  soa?: Soa;
}

interface Survey {
  entries: number;
  /** Entries that are records, those with an unresolved owner too. */
  recordCount: number;
  /** Entries that can hardly be anything else. */
  likelyRecords: number;
  /** Whether the first entry is the header of a table of records. */
  headed: boolean;
  directives: number;
  records: ZoneRecord[];
  firstOrigin: string | null;
  /** Whether an `$ORIGIN` comes before every record, so that none needs to be implied. */
  opensWithOrigin: boolean;
  soa: Soa | null;
  cutShort: boolean;
}

/**
 * `head` is whole lines. Returns undefined if it is too short to tell and `final` is not set.
 * Throws BadInput if a list's column of names is in doubt.
 */
export function makePlan(head: Buffer, final: boolean, options: PlanOptions): Plan | undefined {
  const origin = options.origin ?? null;
  const seen = survey(head, origin, options.octalEscapes ?? false);
  const soa = options.soa ?? (seen.soa && { ...seen.soa, onlyAtEnd: seen.soa.onlyAtEnd && final });
  if (!final && !soa && seen.entries < FEW && !(seen.cutShort && head.length > 2 * MAX_RECORD_BYTES)) return undefined;
  const plan: Plan = {
    list: null,
    apex: origin,
    select: 'owners',
    soa: null,
    zoneClass: seen.records.find((record) => record.class && record.class !== 'AWS')?.class ?? 'IN',
    singleLabels: false,
    octal: options.octalEscapes ?? false,
    offset: 0,
    line: 0,
    context: startContext(origin),
  };
  const isZone = soa !== null || seen.directives > 0 || (!seen.headed && seen.likelyRecords * 4 > seen.entries);
  const isList = options.column !== undefined ? soa === null : !isZone && seen.entries > 0;
  if (isList || options.list !== undefined) {
    // A list is judged once, on all of the head that is searched for an SOA.
    if (!final && head.length < MAX_RECORD_BYTES) return undefined;
    const { layout, offset, line } = findLayout(head, { ...options, origin });
    return { ...plan, list: layout, offset, line };
  }
  const apex = soa?.owner ?? origin ?? seen.firstOrigin;
  const delegated = seen.records.filter((record) => record.type === 'NS');
  const delegations = apex === null ? isCommonest('NS', seen.records) : isRegistry(apex);
  return {
    ...plan,
    apex,
    soa,
    select: options.select ?? (delegations ? 'delegations' : 'owners'),
    singleLabels: delegated.length > 0 && !delegated.some((record) => hasDot(record.owner)),
    context: soa && origin === null && !seen.opensWithOrigin ? startContext(soa.owner, true) : plan.context,
  };
}

/** Reads entries up to an SOA and the record after it. Faults are left to the parser, which knows their lines. */
function survey(head: Buffer, origin: string | null, octal: boolean): Survey {
  const seen: Survey = {
    entries: 0,
    recordCount: 0,
    likelyRecords: 0,
    headed: false,
    directives: 0,
    records: [],
    firstOrigin: null,
    opensWithOrigin: false,
    soa: null,
    cutShort: false,
  };
  const context = startContext(origin);
  const mayHaveSoa = /\s(SOA|TYPE6)\s/i.test(head.toString('latin1'));
  for (let at = 0; at < head.length && (mayHaveSoa || seen.entries < SAMPLE); ) {
    if (isEmptyLine(head, at)) {
      at = head.indexOf(0x0a, at) + 1;
      continue;
    }
    const entry = tryReading(() => readEntry(head, at));
    if (!entry) {
      // A parenthesis that does not close, or a line over the limit. Its first words still tell a record from a row.
      const tokens = head
        .toString('latin1', at, at + 1024)
        .split('\n')[0]
        .trim()
        .split(/\s+/);
      note({ tokens, indented: head[at] <= 0x20, end: 0, lines: 1 }, context, seen);
      seen.cutShort = true;
      break;
    }
    at = entry.end;
    if (octal) entry.tokens = entry.tokens.map(fromOctal);
    if (entry.tokens.length > 0) note(entry, context, seen);
    if (seen.soa && !seen.soa.onlyAtEnd) break;
  }
  return seen;
}

function note(entry: Entry, context: Context, seen: Survey): void {
  if (seen.entries++ === 0)
    seen.headed = entry.tokens.some(isNamesHeading) && entry.tokens.some((token) => /^type$/i.test(token));
  const isLikely = isRecordLike(entry);
  if (isLikely) seen.likelyRecords++;
  try {
    if (isDirective(entry)) {
      seen.directives++;
      if (applyDirective(entry.tokens, context)) seen.firstOrigin ??= context.origin;
      if (seen.recordCount === 0) seen.opensWithOrigin = seen.firstOrigin !== null;
      return;
    }
    const record = parseRecord(entry, context);
    if (!record) return;
    if (seen.soa) seen.soa.onlyAtEnd = false;
    else if (record.serial !== undefined)
      seen.soa = { owner: record.owner, serial: record.serial, onlyAtEnd: seen.recordCount > 0 };
    if (seen.records.length < SAMPLE) seen.records.push(record);
    seen.recordCount++;
  } catch (error) {
    if (!(error instanceof BadLine || error instanceof BadInput)) throw error;
    if (error instanceof NoOrigin || isLikely) seen.recordCount++;
  }
}

function isCommonest(type: string, records: ZoneRecord[]): boolean {
  const counts = new Map<string, number>();
  for (const record of records) counts.set(record.type, (counts.get(record.type) ?? 0) + 1);
  return counts.get(type) === Math.max(...counts.values());
}

/** Whether the zone is the root, a top-level domain, or a suffix that ICANN's part of the Public Suffix List has. */
function isRegistry(apex: string): boolean {
  return apex === ROOT || !hasDot(apex) || isPublicSuffix(apex);
}
