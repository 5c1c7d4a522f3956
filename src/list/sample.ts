// The lines of a list that tell its kind.
import { isEmptyLine, readLine } from '../zone/entry.js';
import { tryReading } from '../zone/faults.js';
import { trim } from './cells.js';

export const SAMPLE_LINES = 200;
/** Only this many are searched for names. `--column` can name a later one. */
export const MAX_COLUMNS = 256;
const SPREAD_LINES = 100;
/** Longer lines are cut, so that judging a list takes little time whatever is in it. */
const MAX_LINE = 1 << 14;

/** Where a line starts, and the number of lines before it. */
export interface Start {
  offset: number;
  line: number;
}

export interface Sample {
  /** The start of the input, in whole lines. */
  head: Buffer;
  /** The first lines that are neither blank nor comments. */
  lines: (Start & { text: string })[];
  /** Their text, and that of lines from all over the head, since a sorted list does not start as it goes on. */
  spread: string[];
}

export function takeSample(head: Buffer): Sample {
  const sample: Sample = { head, lines: [], spread: [] };
  for (let [offset, line, step] = [0, 0, 0]; offset < head.length; line++) {
    const read = isEmptyLine(head, offset) ? { text: '' } : tryReading(() => readLine(head, offset));
    if (!read) break;
    const text = read.text && trim(read.text[0] === '{' ? read.text : read.text.slice(0, MAX_LINE));
    if (text && !isComment(text) && sample.spread.push(text) <= SAMPLE_LINES) sample.lines.push({ text, offset, line });
    if (sample.lines.length === SAMPLE_LINES) step ||= Math.ceil((head.length - offset) / SPREAD_LINES);
    offset = head.indexOf(0x0a, offset + step) + 1 || head.length;
  }
  return sample;
}

export function isComment(line: string): boolean {
  return /^(#|!|;|\/\/)/.test(line);
}

export function share<Item>(items: Item[], test: (item: Item) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

export function most<Item>(items: Item[], test: (item: Item) => boolean): boolean {
  return share(items, test) > 0.5;
}
