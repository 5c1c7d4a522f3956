// Shows rows by the flags that all questions have.

import { type Cell, decodedCell } from '../shared/cells.js';
import { formatNumber, printable } from '../shared/text.js';
import { type Format, type Formatter, formatterFor } from './formats.js';
import { print, stdoutIsTerminal, tell } from './terminal.js';

/** Without --limit or --format, a table on a terminal stops here. */
const SCREENFUL = 100;
const FLUSH_LENGTH = 1 << 16;

export interface Flags {
  db: string;
  zone?: string;
  limit?: number;
  format?: Format;
  unicode?: boolean;
}

/** From a database they come at once, and from shards as they arrive. */
export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

export function formatOf(flags: Flags): Format {
  return flags.format ?? (stdoutIsTerminal ? 'table' : 'plain');
}

/** Prints rows as they come, in the format and up to the limit that the flags give. */
export class RowPrinter {
  private readonly format: Format;
  private readonly formatter: Formatter;
  private readonly limit: number;
  private count = 0;
  private text = '';

  /** With `whole`, only --limit cuts the rows off. */
  constructor(
    columns: readonly string[],
    private readonly flags: Flags,
    whole = false,
  ) {
    this.format = formatOf(flags);
    this.limit = flags.limit ?? (stdoutIsTerminal && !flags.format && !whole ? SCREENFUL : Number.POSITIVE_INFINITY);
    const raw = this.format === 'csv' && stdoutIsTerminal;
    this.formatter = formatterFor(this.format, columns, (line) => {
      this.text += `${raw ? printable(line) : line}\n`;
    });
  }

  /** Returns whether it wants another. */
  add(row: Cell[]): boolean {
    if (this.count++ === this.limit) return false;
    this.formatter.add(this.flags.unicode ? row.map(decodedCell) : row);
    if (this.text.length >= FLUSH_LENGTH) this.write();
    // Only a table needs to know whether there is more.
    return this.count < this.limit || this.format === 'table';
  }

  /** Prints all that has come, for when the next row may be long in coming. */
  flush(): void {
    if (this.count > 0) this.formatter.settle?.();
    this.write();
  }

  end(): void {
    this.formatter.end?.();
    this.write();
    if (this.count <= this.limit || this.format !== 'table') return;
    const all = this.flags.limit === undefined ? '--format plain for all, or ' : '';
    tell(`Cut off after ${formatNumber(this.limit)} rows. Use ${all}--limit for more.`);
  }

  private write(): void {
    const { text } = this;
    this.text = '';
    print(text);
  }
}

export function showRows(columns: readonly string[], rows: Iterable<Cell[]>, flags: Flags, whole = false): void {
  const printer = new RowPrinter(columns, flags, whole);
  for (const row of rows) if (!printer.add(row)) break;
  printer.end();
}

export interface Layout<Row> {
  columns: string[];
  /** Only --limit cuts the rows off. */
  whole?: boolean;
  /** Is given each row that is read. With --count, that is only the first. */
  sees?(row: Row): void;
  /** Only the rows that pass are shown. */
  shows?(row: Row): boolean;
}

/** Resolves to the number of rows that it has read. */
export async function showObjects<Row>(rows: Rows<Row>, layout: Layout<Row>, flags: Flags): Promise<number> {
  const { columns } = layout;
  const printer = new RowPrinter(columns, flags, layout.whole);
  let count = 0;
  await readWhile(rows, (row) => {
    count++;
    layout.sees?.(row);
    return layout.shows?.(row) === false || printer.add(cellsOf(row, columns));
  });
  printer.end();
  return count;
}

export function cellsOf<Row>(row: Row, columns: readonly string[]): Cell[] {
  return columns.map((column) => (row[column as keyof Row] ?? null) as Cell);
}

export async function readWhile<Row>(rows: Rows<Row>, take: (row: Row) => boolean): Promise<void> {
  if (Symbol.iterator in rows) {
    for (const row of rows) if (!take(row)) return;
  } else for await (const row of rows) if (!take(row)) return;
}

type Named = { domain: string; load_id?: number };

/** A bare list has a name once, however many rows it has. Only in a ranked list can those lie apart. */
export function eachNameOnce(flags: Flags & { rank?: boolean }): ((row: Named) => boolean) | undefined {
  if (formatOf(flags) !== 'plain') return undefined;
  const shown = new Set<string>();
  return ({ domain, load_id }) => {
    const key = `${load_id} ${domain}`;
    if (shown.has(key)) return false;
    if (!flags.rank) shown.clear();
    shown.add(key);
    return true;
  };
}

export function printLines(lines: Iterable<string>): void {
  print(Array.from(lines, (line) => `${line}\n`).join(''));
}
