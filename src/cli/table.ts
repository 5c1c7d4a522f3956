// Lays text out in columns. A table that would be wider than the terminal wraps its widest cells, and loses nothing.

/** A table's columns are as wide as they need to be for this many rows. */
const MEASURED_ROWS = 1000;
const GAP = '  ';
/** No column is squeezed below this. */
const NARROWEST = 4;
const LONG_WORD = 10;
const KEPT_WHOLE = ['domain', 'date'];
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\p{Emoji_Presentation}]/gu;

/** Takes printable cells, and gives lines to `emit`. */
export class Table {
  private readonly alignRight: boolean[] = [];
  private held: string[][] | undefined = [];
  private widths: number[] = [];
  private squeezed = false;

  constructor(
    private readonly headings: string[],
    private readonly room: number,
    private readonly emit: (line: string) => void,
  ) {}

  add(cells: string[], isNumber: (column: number) => boolean): void {
    if (this.held) {
      for (const column of cells.keys()) this.alignRight[column] ||= isNumber(column);
      if (this.held.push(cells) === MEASURED_ROWS) this.settle();
    } else this.write(cells);
  }

  /** Fixes the widths by the rows so far, and gives those out. */
  settle(): void {
    const { held, headings } = this;
    if (!held) return;
    this.held = undefined;
    const rows = [headings, ...held];
    const widest = (measure: (text: string) => number): number[] =>
      headings.map((_, column) => Math.max(...rows.map((cells) => measure(cells[column]))));
    const room = this.room - GAP.length * (headings.length - 1);
    this.widths = widest(widthOf);
    this.squeezed = sum(this.widths) > room;
    if (this.squeezed) {
      // Break at blanks first, then inside long words, and only at the last inside a date or a domain.
      const words = widest((text) => text.split(' ').reduce((most, word) => Math.max(most, widthOf(word)), 0));
      const sparing = (limit: number): number[] =>
        words.map((width, column) => (KEPT_WHOLE.includes(headings[column]) ? width : Math.min(width, limit)));
      for (const least of [words, sparing(LONG_WORD), sparing(NARROWEST), words.map(() => NARROWEST)])
        squeeze(this.widths, least, room);
    }
    for (const cells of [headings, this.widths.map((width) => '─'.repeat(width)), ...held]) this.write(cells);
  }

  private write(cells: string[]): void {
    const whole = this.line(cells);
    // A row that came too late to be measured may push its neighbours aside, if there is room.
    if (!Number.isFinite(this.room) || (!this.squeezed && widthOf(whole) <= this.room)) this.emit(whole);
    else {
      const pieces = cells.map((text, column) => wrap(text, this.widths[column]));
      const height = Math.max(...pieces.map((lines) => lines.length));
      for (let row = 0; row < height; row++) this.emit(this.line(pieces.map((lines) => lines[row] ?? '')));
    }
  }

  private line(cells: string[]): string {
    const padded = cells.map((text, column) => {
      const padding = ' '.repeat(Math.max(0, this.widths[column] - widthOf(text)));
      return this.alignRight[column] ? padding + text : text + padding;
    });
    return padded.join(GAP).trimEnd();
  }
}

/** Narrows the widest columns, none below its `least`, until they fit. */
function squeeze(widths: number[], least: number[], room: number): void {
  for (const column of widths.keys()) widths[column] = Math.min(widths[column], Math.max(room, least[column]));
  for (let excess = sum(widths) - room; excess > 0; excess--) {
    const [widest] = [...widths.keys()].filter((at) => widths[at] > least[at]).sort((a, b) => widths[b] - widths[a]);
    if (widest === undefined) return;
    widths[widest]--;
  }
}

/** Lines no wider than `width`, broken at blanks where that is possible. */
export function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length > 0 && widthOf(`${lines.at(-1)} ${word}`) <= width) {
      lines[lines.length - 1] += ` ${word}`;
      continue;
    }
    lines.push('');
    for (const character of word) {
      if (lines.at(-1) !== '' && widthOf(lines.at(-1) + character) > width) lines.push('');
      lines[lines.length - 1] += character;
    }
  }
  return lines;
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

export function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text.replace(/\p{M}/gu, '').replace(WIDE, '  ')].length;
}
