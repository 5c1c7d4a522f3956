// Works out, from the start of a list, how its columns are separated and which one holds the names.
import { BadInput, excerpt } from './faults.js';
import { BLANKS, isHostsLine, type ListLayout, looksLikeName, nameCells, readRow } from './list.js';

const SEPARATORS = ['\t', ',', ';', '|'];
const SAMPLE_ROWS = 200;
const MOST_COLUMNS = 256;
const MOST_HEADINGS = 10;
const DOMAIN_HEADING = /^(domains?|domain[ _-]?names?|fqdn)$/i;
const LIKELY_HEADING = /domain|^(fqdn|names?|hosts?|host[ _-]?names?|(web)?sites?|urls?|zones?)$/i;

interface SampleRow {
  cells: string[];
  start: number;
  /** The number of lines before it. */
  line: number;
}

interface Table {
  separator: string;
  rows: SampleRow[];
  /** For each column, how many of its cells look like names. */
  names: number[];
  score: number;
}

export interface ListStart {
  layout: ListLayout;
  /** Where the first row of data starts, after any title and header. */
  offset: number;
  line: number;
}

/** `wanted` is a column's heading, or its number from 1. Throws BadInput if the column is unknown or in doubt. */
export function findLayout(head: Buffer, origin: string | null, wanted: string | undefined): ListStart {
  const tables = [...SEPARATORS, BLANKS].map((separator) => sampleTable(head, separator));
  const table = tables.reduce((best, next) => (next.score > best.score ? next : best));
  const layout = { separator: table.separator, column: chooseColumn(table, wanted) };
  const first = table.rows[countHeadings(table, layout, origin, wanted)];
  return { layout, offset: first?.start ?? 0, line: first?.line ?? 0 };
}

function sampleTable(head: Buffer, separator: string): Table {
  const rows: SampleRow[] = [];
  const names: number[] = [0];
  for (let start = 0, line = 0; start < head.length && rows.length < SAMPLE_ROWS; ) {
    const row = head[start] === 0x0a ? { cells: [], end: start + 1, lines: 1 } : tryRow(head, start, separator);
    if (!row) break;
    if (row.cells.length > 0) rows.push({ cells: row.cells, start, line });
    const cells = isHostsLine(row.cells, separator) ? ['hosts.line'] : row.cells.slice(0, MOST_COLUMNS);
    for (const [column, cell] of cells.entries()) names[column] = (names[column] ?? 0) + Number(looksLikeName(cell));
    start = row.end;
    line += row.lines;
  }
  // The separator that shows the most names wins. In a tie, one that most rows have beats blanks, which beat the rest.
  const split = rows.filter((row) => row.cells.length > 1).length * 2 > rows.length;
  const preference = separator === BLANKS ? 0.25 : split ? 0.5 : 0;
  return { separator, rows, names, score: Math.max(...names) + preference };
}

/** A line over the limit ends the sample. The parser reports it, with its number. */
function tryRow(head: Buffer, start: number, separator: string): ReturnType<typeof readRow> {
  try {
    return readRow(head, start, separator);
  } catch (error) {
    if (error instanceof BadInput) return undefined;
    throw error;
  }
}

function chooseColumn({ rows, names }: Table, wanted: string | undefined): number {
  const firstData = rows.findIndex((row) => row.cells.some(looksLikeName));
  const headings = rows.slice(0, firstData < 0 ? 1 : firstData).reverse();
  if (wanted !== undefined) {
    if (/^[1-9]\d*$/.test(wanted)) return Number(wanted) - 1;
    for (const { cells } of [...headings, ...rows.slice(0, MOST_HEADINGS)]) {
      const column = cells.findIndex((cell) => isHeading(cell, wanted));
      if (column >= 0) return column;
    }
    throw new BadInput(`no column is headed "${wanted}". Give --column a heading, or a number from 1`);
  }
  const header = headings[0]?.cells ?? [];
  const most = Math.max(...names);
  const candidates = [...names.keys()].filter((column) => names[column] * 2 >= most);
  for (const pattern of [DOMAIN_HEADING, /domain/i]) {
    const headed = candidates.filter((column) => pattern.test(header[column] ?? ''));
    if (headed.length === 1) return headed[0];
  }
  if (candidates.length === 1 || (candidates[0] === 0 && (header.length < 2 || LIKELY_HEADING.test(header[0])))) {
    return candidates[0];
  }
  if (most === 0) return 0;
  const listed = candidates.map((column) => column + 1).join(' and ');
  throw new BadInput(`columns ${listed} all hold names. Choose one with --column`);
}

/** Rows before the first name are a title or a header, unless they may be names that are meant. */
function countHeadings(table: Table, layout: ListLayout, origin: string | null, wanted: string | undefined): number {
  const rows = table.rows.slice(0, MOST_HEADINGS + 1);
  const cellOf = (row: SampleRow): string => nameCells(row.cells, layout)[0] ?? 'hosts.line';
  const named = rows.findIndex((row) => wanted !== undefined && isHeading(cellOf(row), wanted));
  if (named >= 0 && !/^\d+$/.test(wanted ?? '')) return named + 1;
  const dotted = table.names[layout.column] * 2 >= table.rows.length || origin === null;
  const header = rows.findIndex((row) => looksLikeName(cellOf(row)) || LIKELY_HEADING.test(cellOf(row)));
  if (!dotted)
    return header >= 0 && rows[header].cells.length > 1 && !looksLikeName(cellOf(rows[header])) ? header + 1 : 0;
  const first = rows.findIndex((row) => looksLikeName(cellOf(row)));
  let count = 0;
  for (const [index, row] of rows.slice(0, Math.max(0, first)).entries()) {
    const cell = cellOf(row);
    const prose = row.cells.length > 1 || row.cells[0].includes(' ') || cell === '' || /^sep=.$/.test(cell);
    if (LIKELY_HEADING.test(cell) && !cell.includes('.')) count = index + 1;
    else if (count === index && prose && !/\.\S/.test(cell)) count++;
  }
  return count;
}

function isHeading(cell: string, wanted: string): boolean {
  return excerpt(cell, 200).toLowerCase() === wanted.toLowerCase();
}
