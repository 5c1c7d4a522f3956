// Turns rows into lines. Whatever a cell holds stays text: for a terminal, for a spreadsheet and for a JSON parser.
import { grouped, printable } from '../text.js';

export type Format = 'table' | 'plain' | 'csv' | 'json' | 'jsonl';
export type Cell = string | number | bigint | boolean | null | Uint8Array | string[];

/** A table's columns are as wide as they need to be for this many rows. */
const MEASURED_ROWS = 1000;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\p{Emoji_Presentation}]/gu;
/** Numbers in these columns are quantities, and get separators. */
const QUANTITIES = /^(domains|lines|added|dropped|rejected)$/;

export function* formatRows(format: Format, columns: string[], rows: Iterable<Cell[]>): Generator<string> {
  if (format === 'table') yield* table(columns, rows);
  else if (format === 'plain') for (const row of rows) yield row.map((cell) => printable(asText(cell))).join('\t');
  else if (format === 'csv') {
    yield columns.map(csvCell).join(',');
    for (const row of rows) yield row.map(csvCell).join(',');
  } else {
    const keys = columns.map((name, index) =>
      jsonCell(columns.indexOf(name) === index ? name : `${name}:${index + 1}`),
    );
    const object = (row: Cell[]): string =>
      `{${row.map((cell, index) => `${keys[index]}:${jsonCell(cell)}`).join(',')}}`;
    if (format === 'jsonl') for (const row of rows) yield object(row);
    else yield* jsonArray(rows, object);
  }
}

/** JSON in which the characters that a terminal would act on are escaped too. */
export function toJson(value: unknown, indent = 0): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2060-\u2069]/g, escapeUnit);
}

/** A bar of up to `width` characters, in eighths. */
export function bar(share: number, width: number): string {
  const eighths = Math.max(share > 0 ? 1 : 0, Math.round(share * width * 8));
  return '█'.repeat(eighths >> 3) + ['', ...'▏▎▍▌▋▊▉'][eighths & 7];
}

function asText(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  if (cell instanceof Uint8Array) return Buffer.from(cell).toString('hex');
  return Array.isArray(cell) ? cell.join(' ') : String(cell ?? '');
}

function csvCell(cell: Cell): string {
  // A spreadsheet would run text that starts like this as a formula.
  const text =
    (typeof cell === 'string' || Array.isArray(cell)) && /^(\s*[=+\-@]|[\t\r])/.test(asText(cell))
      ? `'${asText(cell)}`
      : asText(cell);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function jsonCell(cell: Cell): string {
  return typeof cell === 'bigint' ? String(cell) : toJson(cell instanceof Uint8Array ? asText(cell) : cell);
}

function* jsonArray(rows: Iterable<Cell[]>, object: (row: Cell[]) => string): Generator<string> {
  let last: string | undefined;
  for (const row of rows) {
    yield last === undefined ? '[' : `  ${last},`;
    last = object(row);
  }
  yield last === undefined ? '[]' : `  ${last}\n]`;
}

function* table(columns: string[], rows: Iterable<Cell[]>): Generator<string> {
  const widths = columns.map((name) => widthOf(printable(name)));
  const alignRight = columns.map(() => false);
  const line = (cells: string[]): string =>
    cells
      .map((text, index) => {
        const padding = ' '.repeat(Math.max(0, widths[index] - widthOf(text)));
        return alignRight[index] ? padding + text : text + padding;
      })
      .join('  ')
      .trimEnd();
  const headed = (held: string[][]): string[] =>
    [columns.map(printable), widths.map((width) => '─'.repeat(width)), ...held].map(line);
  let held: string[][] | undefined = [];
  for (const row of rows) {
    const cells = row.map((cell, index) =>
      Number.isInteger(cell) && QUANTITIES.test(columns[index]) ? grouped(cell as number) : printable(asText(cell)),
    );
    if (!held) {
      yield line(cells);
      continue;
    }
    for (const [index, text] of cells.entries()) {
      widths[index] = Math.max(widths[index], widthOf(text));
      alignRight[index] ||= typeof row[index] === 'number' || typeof row[index] === 'bigint';
    }
    if (held.push(cells) < MEASURED_ROWS) continue;
    yield* headed(held);
    held = undefined;
  }
  if (held) yield* headed(held);
}

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text.replace(/\p{M}/gu, '').replace(WIDE, '  ')].length;
}
