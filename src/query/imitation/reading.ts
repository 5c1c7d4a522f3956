import { plainLetters } from './letters.js';

/** What a character is to the language model. The letters a to z are 0 to 25. */
export const [DIGIT, BREAK, FOREIGN] = [27, 28, 29];

const SYMBOLS = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[a-z]/.test(character)) return code - 97;
  return /\d/.test(character) ? DIGIT : /[-_]/.test(character) ? BREAK : FOREIGN;
});
/** No label is longer, even with each of its characters read as several. */
export const MAX_LETTERS = 255;

export function symbolOf(code: number): number {
  return code < 128 ? SYMBOLS[code] : FOREIGN;
}

/** A label as the eye takes it, and the way back to how it is written. */
export class Reading {
  /** With each character outside ASCII as the letters that it passes for. */
  readonly plain: string;
  /** For each letter of `plain`, where its character starts in `text`. An ASCII label needs none. */
  private readonly origins: number[] | undefined;

  constructor(
    readonly text: string,
    international: boolean,
  ) {
    let plain = international ? '' : text;
    if (international) {
      this.origins = [];
      let at = 0;
      for (const character of text) {
        plain += plainLetters(character);
        while (this.origins.length < plain.length) this.origins.push(at);
        at += character.length;
      }
    }
    this.plain = plain.length > MAX_LETTERS ? plain.slice(0, MAX_LETTERS) : plain;
  }

  /** What the label has for the letters from `start` up to `end`. */
  slice(start: number, end: number): string {
    const { origins, text } = this;
    if (!origins) return text.slice(start, end);
    const next = origins.find((origin) => origin > origins[end - 1]);
    return text.slice(origins[start], next);
  }

  /** A letter of another script is foreign whatever it looks like, so no ordinary word has it. */
  writeSymbols(symbols: Uint8Array): void {
    const { plain, origins, text } = this;
    for (let at = 0; at < plain.length; at++)
      symbols[at] = origins && !isLatin(text.charCodeAt(origins[at])) ? FOREIGN : symbolOf(plain.charCodeAt(at));
  }
}

function isLatin(code: number): boolean {
  return code < 0x250 || (code >= 0x1e00 && code < 0x1f00);
}
