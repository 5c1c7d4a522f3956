// A zone that went through a spreadsheet has commas or semicolons between its fields. With tabs, it is a zone again.
import { isHeaderRow, MAX_HEADINGS } from '../list/headings.js';
import { readCells } from '../list/rows.js';
import { most } from '../list/sample.js';
import { MAX_RECORD_BYTES } from '../zone/faults.js';
import { hasDot } from '../zone/name.js';
import { looksLikeZone } from '../zone/shape.js';
import { isPublicSuffix } from '../zone/suffixes.js';
import type { ByteSource } from './source.js';

const START_BYTES = 1 << 14;
/** Between tabs it is a zone already, unless the spreadsheet put in quotes or formatted its numbers. */
const SEPARATOR = /([,;]) *"?(?:IN|SOA|NS)"?\1|^\S*(\t)(?:\S*\t"IN"|"?\d+[.,]\d+"?\tIN)\t/im;
const WHOLE_RECORD = /^(\S*\.)?\t\d+\tIN\t/i;
const SHORT_RECORD = /^(\S*\.)?\t(\d*|IN)\t/i;
const FORMATTED_NUMBER = /^\d+(,\d{3})*([.,]00?)?$/;
const SOA = /^(\S*?)\.?\t(?:\S*\t){0,2}SOA\t/i;

/** The source itself, unless `start` shows a zone as CSV. A registrar's table of records, under its header, is none. */
export function withoutCsv(source: ByteSource, start: Buffer): ByteSource {
  const text = start.toString('latin1', 0, START_BYTES);
  const [, mark, separator = mark] = SEPARATOR.exec(text) ?? [];
  // A zone may have such text in a comment or a TXT record.
  if (!separator || (mark && /^[^,;\n]*[ \t](IN|SOA|NS)[ \t]/im.test(text))) return source;
  const lines = text.split('\n').map((line) => withTabs(line, separator));
  // A damaged SOA is no title. It stays, to be reported as a bad line.
  const titles = lines.slice(0, MAX_HEADINGS).findIndex((line) => looksLikeZone(line) || /\WIN\W+SOA\b/i.test(line));
  if (titles < 0) return source;
  const headed = lines.slice(0, titles).some((line) => isHeaderRow(line.split('\t')));
  const records = lines.slice(titles).filter((line) => /^[^;]/.test(line));
  // A scan of many domains has an SOA for each.
  const [apex, second] = new Set(records.flatMap((line) => SOA.exec(line)?.[1].toLowerCase() ?? []));
  const hasApex = apex !== undefined && (!headed || (apex !== '@' && !hasDot(apex)) || isPublicSuffix(apex));
  const isWhole = most(records, (line) => (headed ? WHOLE_RECORD : SHORT_RECORD).test(line));
  const areRecords = looksLikeZone(records.join('\n')) || looksLikeZone(records.slice(1).join('\n'));
  if (second !== undefined || !(hasApex || isWhole) || !areRecords) return source;
  let [rest, count] = ['', 0];
  const convert = (line: string): string => (count++ < titles ? '' : withTabs(line, separator));
  const convertLines = (piece: Buffer): Buffer => {
    const whole = (rest + piece.toString('latin1')).split('\n');
    rest = whole.pop() as string;
    // The parser refuses a line past the limit.
    if (rest.length > MAX_RECORD_BYTES) whole.push(rest);
    return Buffer.from(whole.map((line) => `${convert(line)}\n`).join(''), 'latin1');
  };
  return source.converted(convertLines, () => Buffer.from(convert(rest), 'latin1'));
}

function withTabs(line: string, separator: string): string {
  const row = line.length <= MAX_RECORD_BYTES ? readCells(Buffer.from(line, 'latin1'), 0, separator) : undefined;
  if (!row || row.passed) return line;
  // A spreadsheet may write a TTL or a serial as 900.0, 900,00 or 172,800.
  const cells = row.cells.map((cell, at) =>
    at > 0 && FORMATTED_NUMBER.test(cell) ? cell.replace(/[.,]00?$|,/g, '') : cell,
  );
  return cells.join('\t').replace(/(?<!\t)\t+$/, '');
}
