// Turns rows into lines. Whatever a cell holds stays text: for a terminal, for a spreadsheet and for a JSON parser.

import { asText, type Cell, csvLine } from '../shared/cells.js';
import { formatNumber, printable } from '../shared/text.js';
import { Table } from './table.js';
import { printIfRead, terminalWidth } from './terminal.js';

export const FORMATS = ['table', 'plain', 'csv', 'json', 'jsonl'] as const;
export type Format = (typeof FORMATS)[number];
type Emit = (line: string) => void;

/** Numbers in these columns are quantities, and get separators. */
const QUANTITIES = /^(domains|lines|added|dropped|moved|total|rejected)$/;

/** Is given rows one at a time, and hands on each line as soon as it can. */
export interface Formatter {
  add(row: Cell[]): void;
  /** Hands on the rows that a table is holding back to measure them. */
  settle?(): void;
  end?(): void;
}

export function formatterFor(format: Format, columns: readonly string[], emit: Emit): Formatter {
  if (format === 'table') return table(columns, emit);
  if (format === 'plain') return { add: (row) => emit(plainLine(row)) };
  if (format === 'csv') {
    emit(csvLine(columns));
    return { add: (row) => emit(csvLine(row)) };
  }
  const keys = columns.map((name, index) => jsonCell(columns.indexOf(name) === index ? name : `${name}:${index + 1}`));
  const object = (row: Cell[]): string => `{${row.map((cell, index) => `${keys[index]}:${jsonCell(cell)}`).join(',')}}`;
  return format === 'jsonl' ? { add: (row) => emit(object(row)) } : jsonArray(object, emit);
}

/** For a few rows, whose lines are wanted all at once. */
export function formatRows(format: Format, columns: readonly string[], rows: Iterable<Cell[]>): string[] {
  const lines: string[] = [];
  const formatter = formatterFor(format, columns, (line) => lines.push(line));
  for (const row of rows) formatter.add(row);
  formatter.end?.();
  return lines;
}

/** JSON in which the characters that a terminal would act on are escaped too. */
export function toJson(value: unknown, indent = 0): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2060-\u2069]/g, escapeUnit);
}

export interface ReportFlags {
  json?: boolean;
  quiet?: boolean;
}

/** A command's report: as JSON, or as its summary, or not at all. */
export function printReport({ json, quiet }: ReportFlags, report: object, summary: string): void {
  if (json || !quiet) printIfRead(json ? `${toJson(report, 2)}\n` : summary);
}

/** A bar of up to `width` characters, in eighths. */
export function bar(share: number, width: number): string {
  const eighths = Math.max(share > 0 ? 1 : 0, Math.round(share * width * 8));
  return '█'.repeat(eighths >> 3) + ['', ...'▏▎▍▌▋▊▉'][eighths & 7];
}

function plainLine(row: Cell[]): string {
  let line = printable(asText(row[0]));
  for (let i = 1; i < row.length; i++) line += `\t${printable(asText(row[i]))}`;
  return line;
}

function jsonCell(cell: Cell): string {
  return typeof cell === 'bigint' ? String(cell) : toJson(cell instanceof Uint8Array ? asText(cell) : cell);
}

function jsonArray(object: (row: Cell[]) => string, emit: Emit): Formatter {
  let last: string | undefined;
  return {
    add(row) {
      emit(last === undefined ? '[' : `  ${last},`);
      last = object(row);
    },
    end: () => emit(last === undefined ? '[]' : `  ${last}\n]`),
  };
}

function table(columns: readonly string[], emit: Emit): Formatter {
  const layout = new Table(columns.map(printable), terminalWidth(), emit);
  const textOf = (cell: Cell, index: number): string =>
    Number.isInteger(cell) && QUANTITIES.test(columns[index]) ? formatNumber(cell as number) : printable(asText(cell));
  return {
    add: (row) => layout.add(row.map(textOf), (index) => ['number', 'bigint'].includes(typeof row[index])),
    settle: () => layout.settle(),
    end: () => layout.settle(),
  };
}
