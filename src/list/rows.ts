// Splits a table's rows into cells: CSV with any separator, or words set apart by blanks.
import { readLine } from '../zone/entry.js';
import { looksLikeName, trim } from './cells.js';
import { OPEN_QUOTE, QUOTED_ROW, type Row } from './kind.js';

/** The separator of columns that are set apart by any run of blanks. */
export const BLANKS = ' ';
/** The last is the rule under a header, as in Markdown. */
const COMMENT = /^\s*(#[\s#]|#$|\/\/|!\s|[|+][ :]*---[-|+:\s]*$)/;

/**
 * A blank line or a comment has no cells, and `passed` also tells what is doubtful about the row's quotes.
 * Returns undefined if the bytes end inside a quoted cell.
 */
export function readCells(bytes: Buffer, start: number, separator: string): Row | undefined {
  const line = readLine(bytes, start);
  let { text, end } = line;
  const row: Row = { cells: [], passed: undefined, end, lines: 1 };
  if (COMMENT.test(text) || (separator !== ';' && text[0] === ';')) return { ...row, passed: 'comment' };
  if (separator === BLANKS) {
    const words = trim(text).replace(/[ \t]#.*/s, '');
    row.cells = (words.match(/[^ \t\r]+/g) ?? []).map((word) => /^"(.*)"$/.exec(word)?.[1] ?? word);
  }
  let rowsInQuotes = 0;
  let isStray = false;
  let opening = 0;
  for (let at = 0; separator !== BLANKS && at <= text.length && !isStray; at++) {
    let cell = '';
    let from = at;
    const linesBefore = row.lines;
    while (text[from] === ' ') from++;
    if (row.lines === 1) opening = from;
    for (let open = text[from] === '"'; open; ) {
      const close = text.indexOf('"', from + 1);
      if (close < 0) {
        if (end === bytes.length) return undefined;
        cell += text.slice(from + 1);
        ({ text, end } = readLine(bytes, end, start));
        if (isRowLike(text, line.text, separator)) rowsInQuotes++;
        row.lines++;
        from = -1;
        continue;
      }
      // A doubled quote stands for one.
      open = text[close + 1] === '"';
      cell += text.slice(from + 1, open ? close + 1 : close);
      from = close + 1;
    }
    at = text.indexOf(separator, from);
    if (at < 0) at = text.length;
    isStray = row.lines > linesBefore && trim(text.slice(from, at)) !== '';
    row.cells.push(trim(cell + text.slice(from, at)));
  }
  // The quote was left open if what seems to close it is in the middle of a cell, or if it holds nothing but rows.
  if (isStray || (rowsInQuotes > 1 && rowsInQuotes === row.lines - 1)) {
    const unquoted = Buffer.from(line.text.slice(0, opening) + line.text.slice(opening + 1), 'latin1');
    const { cells } = readCells(unquoted, 0, separator) ?? row;
    return { cells, passed: OPEN_QUOTE, end: line.end, lines: 1 };
  }
  if (rowsInQuotes > 0) row.passed = QUOTED_ROW;
  if (row.cells.every((cell) => cell === '')) row.cells = [];
  row.end = end;
  return row;
}

/** Whether a line has several cells, and a name where the first line of its row has one. */
function isRowLike(line: string, first: string, separator: string): boolean {
  const [cells, firsts] = [line, first].map((text) => text.slice(0, 1000).split(separator).map(trim));
  return cells.length > 1 && cells.some((cell, index) => looksLikeName(cell) && looksLikeName(firsts[index] ?? ''));
}
