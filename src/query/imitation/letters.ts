// Which characters pass for which. Outside ASCII this rests on Unicode's table of confusables (UTS 39).
import { createRequire } from 'node:module';
import { memoize } from '../../shared/memoize.js';

export type Pair = [from: string, to: string];

/** A letter, and the digit that is written for it. */
export const AS_DIGITS = pairs('a 4, b 8, b 6, e 3, g 9, i 1, l 1, o 0, s 5, t 7, z 2');
/** A letter, and the two that look like it side by side. */
export const AS_TWO = pairs('m rn, m nn, w vv, d cl');
/** Unicode keeps small capitals and a few other letters apart from Latin's small ones, but in a name they pass. */
const ALSO = new Map(pairs('ʙ b, ƅ b, ь b, ꞇ t, ĸ k, ʜ h, ᴍ m, ʍ m, ᴛ t, π n, ꞓ e, ɛ e, ə e, ð d, þ p, ß ss'));
const MAX_SPELLINGS = 32;
const MARKS = /[\p{M}\p{Cf}]/gu;
const SHAPES = new Map([...AS_DIGITS.map(([letter, digit]): Pair => [digit, letter]), ['i', 'l']]);

let confusable: ((text: string) => string) | undefined;

function pairs(table: string): Pair[] {
  return table.split(', ').map((pair) => pair.split(' ') as Pair);
}

const plainCharacter = memoize((character: string): string => {
  // The table takes longer to load than most questions take to answer.
  confusable ??= createRequire(import.meta.url)('unhomoglyph') as (text: string) => string;
  const bare = character.normalize('NFD').replace(MARKS, '');
  const prototype = bare < '\x80' ? bare : confusable(bare).normalize('NFD').replace(MARKS, '');
  return ALSO.get(prototype) ?? (prototype === 'rn' ? 'm' : prototype.toLowerCase());
});

/** The text with its accents gone, and each other letter outside ASCII as the one that it passes for. */
export function plainLetters(text: string): string {
  return text.replace(/[^\0-\x7f]/gu, plainCharacter);
}

/** Plain letters, with one letter for all the digits and letters that pass for it. The length stays the same. */
export function shapeOf(plain: string): string {
  return plain.replace(/[\di]/g, (character) => SHAPES.get(character) as string);
}

const SHAPE_CODES = Uint8Array.from({ length: 128 }, (_, code) => shapeOf(String.fromCharCode(code)).charCodeAt(0));

/** As `shapeOf`, for the code of one character. */
export function shapeCode(code: number): number {
  return code < 128 ? SHAPE_CODES[code] : code;
}

/**
 * The texts that any number of these replacements make, in either direction: the text itself first, and then those with
 * the fewest, up to `most`. What one replacement has written is not replaced again.
 */
export function respellings(text: string, replacements: Pair[], most: number): string[] {
  const found = new Set([text]);
  const either = bothWays(replacements);
  const starts = [{ written: '', from: 0 }];
  for (const { written, from } of starts) {
    for (let at = from; at < text.length; at++) {
      for (const [old, replacement] of either) {
        if (!text.startsWith(old, at)) continue;
        const start = { written: written + text.slice(from, at) + replacement, from: at + old.length };
        if (found.add(start.written + text.slice(start.from)).size === most) return [...found];
        starts.push(start);
      }
    }
  }
  return [...found];
}

/** The shape of these plain letters, and then the shapes with two letters for one, or one for two. */
export function spellingsOf(plain: string): string[] {
  return respellings(plain, AS_TWO, MAX_SPELLINGS).map(shapeOf);
}

export function bothWays(replacements: Pair[]): Pair[] {
  return replacements.flatMap((pair) => [pair, pair.toReversed() as Pair]);
}
