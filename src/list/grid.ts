// The start of a table: its separator, its header and its first rows.
import { isEmptyLine } from '../zone/entry.js';
import { tryReading } from '../zone/faults.js';
import { looksLikeHost } from './cells.js';
import { isHeaderRow, isHeading, isKnownHeading, isNamesHeading, MAX_HEADINGS } from './headings.js';
import { BLANKS, readCells } from './rows.js';
import { MAX_COLUMNS, most, SAMPLE_LINES, type Start } from './sample.js';

const SEPARATORS = ['\t', ',', ';', '|', BLANKS];
/** What a spreadsheet writes in a cell that it could not compute. */
const SHEET_ERROR = /^#(N\/A|NAME\?|(REF|VALUE|NUM|NULL|DIV\/0)!)$/;

export interface Grid {
  separator: string;
  /** The cells of each row, and where the rows start. One more start marks the end of the sample. */
  rows: string[][];
  starts: Start[];
  /** The first row that has a name, or -1. */
  firstData: number;
  /** Whether rows start with `#` and are no comments, as with the ranks `#1` and `#2`. */
  hashed: boolean;
  /** Whether most rows have several cells, or a header does. */
  split: boolean;
  /** The comments above the first row, as cells, the nearest first. Many feeds have their header there. */
  comments: string[][];
}

/** The separator that shows the most names wins. In a tie, one that most rows have beats blanks, which beat the rest. */
export function findGrid(head: Buffer): Grid {
  // Separators that the text lacks all give the same grid.
  const lacked = SEPARATORS.filter((separator) => separator !== BLANKS && !head.includes(separator)).slice(1);
  const scored = SEPARATORS.filter((separator) => !lacked.includes(separator)).map((separator) => {
    const grid = sampleGrid(head, separator);
    const names = [0];
    for (const cells of grid.rows)
      for (const [column, cell] of cells.slice(0, MAX_COLUMNS).entries())
        names[column] = (names[column] ?? 0) + Number(looksLikeHost(cell));
    const score = Math.max(...names) + (separator === BLANKS ? 0.25 : grid.split ? 0.5 : 0);
    return { grid, score, total: names.reduce((sum, count) => sum + count) };
  });
  // With the wrong separator a URL swallows the cells after it, and still counts. So the other columns break a last tie.
  return scored.sort((a, b) => b.score - a.score || b.total - a.total)[0].grid;
}

/** Whether a row that starts with `#` has been commented out. */
export function isCommentedOut([first]: string[], hashed: boolean): boolean {
  return first[0] === '#' && !SHEET_ERROR.test(first) && (!hashed || looksLikeHost(first.slice(1)));
}

function sampleGrid(head: Buffer, separator: string): Grid {
  const all: [cells: string[], start: Start][] = [];
  const above: string[] = [];
  let [offset, line, plain] = [0, 0, 0];
  while (offset < head.length && plain < SAMPLE_LINES && all.length < 10 * SAMPLE_LINES) {
    for (; isEmptyLine(head, offset); line++) offset += head[offset] === 0x0d ? 2 : 1;
    const row = tryReading(() => readCells(head, offset, separator));
    if (!row) break;
    const isComment = row.passed === 'comment' || row.cells[0]?.[0] === '#';
    if (plain === 0 && isComment && above.unshift(head.toString('latin1', offset, row.end)) > MAX_HEADINGS) above.pop();
    if (row.cells.length > 0) all.push([row.cells, { offset, line }]);
    if (row.cells.length > 0 && !isComment) plain++;
    [offset, line] = [row.end, line + row.lines];
  }
  const hasName = (cells: string[]): boolean => cells.slice(0, MAX_COLUMNS).some(looksLikeHost);
  const firsts = all.filter(([cells]) => hasName(cells)).map(([[first]]) => first);
  const rank = separator === BLANKS ? /^#(?!0$)\d+$/ : /^#(?!0$)[\w-]+$/;
  const hashed = firsts.every((first) => first[0] === '#') && firsts.some((first) => rank.test(first));
  const kept = all.filter(([cells]) => !isCommentedOut(cells, hashed));
  const rows = kept.map(([cells]) => cells);
  const firstData = rows.findIndex(hasName);
  // Titles would outweigh the rows of a short table.
  const split =
    most(rows.slice(Math.max(0, firstData)), (cells) => cells.length > 1) ||
    (separator !== BLANKS && isHeaderRow(rows[firstData - 1] ?? []));
  const comments = above.map(
    (text) =>
      readCells(Buffer.from(text.replace(/^(\xef\xbb\xbf)?[\s#;/!]+/, ''), 'latin1'), 0, separator)?.cells ?? [],
  );
  const starts = [...kept.map(([, start]) => start), { offset, line }];
  return { separator, rows, starts, firstData, hashed, split, comments };
}

/** The row or comment that has the `wanted` heading, or else a usual one, or else the last row before the names. */
export function findHeader({ rows, comments, separator, firstData }: Grid, wanted?: string): string[] | undefined {
  const top = rows.slice(0, MAX_HEADINGS);
  if (wanted !== undefined) return [...top, ...comments].find((cells) => cells.some((cell) => isHeading(cell, wanted)));
  const data = rows.at(firstData) ?? [];
  // Between blanks, a title such as `Our domains` has cells too. A header's first word says what stands under it.
  const isTitle = ([first]: string[]): boolean =>
    separator === BLANKS && looksLikeHost(data[0] ?? '') && !isKnownHeading(first);
  const isUsual = (cells: string[]): boolean => isHeaderRow(cells) && !isTitle(cells);
  const fits = (cells: string[]): boolean => isUsual(cells) && cells.length === data.length;
  // Where no cell is a name, rows of labels look like headers, so only the first full row can be one.
  const above =
    firstData < 0 ? top.filter((cells) => cells.length >= data.length).slice(0, 1) : top.slice(0, firstData);
  // A title may name its source, but not in the place of the names.
  const isUnderTitles = (cells: string[], count: number): boolean =>
    isUsual(cells) &&
    !top
      .slice(0, count)
      .some((title) => title.some((cell, at) => looksLikeHost(cell) && isNamesHeading(cells[at] ?? '')));
  const late = separator !== BLANKS && firstData >= 0 ? top.slice(0, firstData + 3) : [];
  const usual = above.find(fits) ?? above.findLast(isUsual) ?? comments.find(fits) ?? late.find(isUnderTitles);
  const last = (firstData > 0 && above.at(-1)) || [];
  return usual ?? (last.length > 1 && !/^\d+$/.test(last[0]) && !isTitle(last) ? last : undefined);
}
