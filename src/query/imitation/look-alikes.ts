// The labels that could be mistaken for a given one, for `similar`: made up, or found among the international names.
import { domainToUnicode } from 'node:url';
import { memoize } from '../../shared/memoize.js';
import { toUnicode } from '../../shared/text.js';
import type { LookAlike } from '../types.js';
import { AS_DIGITS, AS_TWO, bothWays, type Pair, plainLetters, respellings, shapeOf, spellingsOf } from './letters.js';

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const DIGITS = [...'0123456789'];
const IN_ASCII: Pair[] = [...AS_TWO, ['i', 'l'], ['u', 'v']];
/** Replacements of several kinds at once multiply, so only the nearest this many are tried. */
const MAX_RESPELLINGS = 500;
/** The Cyrillic letter that looks the same as each Latin one. */
const CYRILLIC = 'aа cс dԁ eе hһ iі jј lӏ oо pр qԛ sѕ wԝ xх yу';
/** Greek letters, and Latin ones with marks. */
const MARKED = `aàáâãäåāăąạɑα bḃḅƅ cçćċč dďḋḍđ eèéêëēėęěẹ fḟƒ gğġģɡ hḣḥ iìíîïıịι jĵ kķḳκк lĺļľḷł mṁṃ nñńņňṅṇ
  oòóôõöøōőọο pṗρ rŕřṙṛ sśşšṡṣ tţťṫṭ uùúûüūůụυ vṿν wŵẁẃẅ xẋ yýÿỳỵ zźżžẓ`;

const pairsOf = (table: string): Pair[] =>
  table.split(/\s+/).flatMap(([latin, ...others]) => others.map((other): Pair => [latin, other]));

/** Maps each candidate, in Unicode, to the first kind that explains it. */
export function lookAlikes(label: string): Map<string, LookAlike['kind']> {
  const found = new Map<string, LookAlike['kind']>();
  const add = (kind: LookAlike['kind'], candidates: Iterable<string>): void => {
    for (const candidate of candidates)
      if (candidate !== label && candidate !== '' && !found.has(candidate)) found.set(candidate, kind);
  };
  const characters = [...label];
  const edits = (starts: number[], length: number, texts: string[]): string[] =>
    starts.flatMap((at) => texts.map((text) => characters.toSpliced(at, length, text).join('')));
  const places = [...characters.keys()];
  const gaps = [...places, characters.length];
  const cyrillic = new Map(pairsOf(CYRILLIC));

  add('homoglyph', substitute(label, bothWays(pairsOf(`${CYRILLIC} ${MARKED}`))));
  add('homoglyph', substitute(label, bothWays(IN_ASCII)));
  add('homoglyph', [characters.map((character) => cyrillic.get(character) ?? character).join('')]);
  const withDigits = [...substitute(label, bothWays(AS_DIGITS))];
  add('digit', withDigits);
  for (const once of withDigits) add('digit', substitute(once, AS_DIGITS));
  add('digit', edits(gaps, 0, DIGITS));
  add('hyphen', [...substitute(label, [['-', '']]), ...edits(places.slice(1), 0, ['-'])]);
  for (const at of places.slice(1)) add('swap', edits([at - 1], 2, [characters[at] + characters[at - 1]]));
  add('typo', edits(places, 1, ['', ...LETTERS, ...DIGITS]));
  add('typo', edits(gaps, 0, LETTERS));
  add('homoglyph', respellings(plainLetters(label), IN_ASCII, MAX_RESPELLINGS));
  add('digit', respellings(label, AS_DIGITS, MAX_RESPELLINGS));
  add('homoglyph', respellings(label, [...AS_TWO, ...AS_DIGITS], MAX_RESPELLINGS));
  return found;
}

/** For each pair: the label with one occurrence replaced, for each occurrence, and with all of them. */
function* substitute(label: string, replacements: Pair[]): Generator<string> {
  for (const [from, to] of replacements) {
    for (let at = label.indexOf(from); at >= 0; at = label.indexOf(from, at + 1))
      yield label.slice(0, at) + to + label.slice(at + from.length);
    if (label.includes(from)) yield label.replaceAll(from, to);
  }
}

/** Punycode (RFC 3492) with no ASCII letters starts with the least code point, as a number that ends like this. */
const FIRST_NUMBER = /^(?:a|.a|..\d*[a-z])/;

/** What a label and its imitations have in common. */
function readingOf(label: string): string {
  return shapeOf(plainLetters(toUnicode(label)));
}

/** Makes a function from a stored `xn--` label to those of the stored `labels` that it passes for. */
export function imitationFinder(labels: string[]): (label: string) => string[] {
  const byReading = new Map<string, string[]>();
  for (const label of new Set(labels)) {
    for (const reading of spellingsOf(plainLetters(toUnicode(label))))
      byReading.set(reading, [...(byReading.get(reading) ?? []), label]);
  }
  const letters = new Set([...byReading.keys()].join(''));
  const usesOnlyThose = (plain: string): boolean => [...shapeOf(plain)].every((letter) => letters.has(letter));
  const mayStart = memoize((number: string) => usesOnlyThose(plainLetters(domainToUnicode(`xn--${number}`))));
  // Decoding is slow, and most names are ruled out by their ASCII letters or, if they have none, by one other.
  return (label) => {
    const encoded = label.slice('xn--'.length);
    const hyphen = encoded.lastIndexOf('-');
    const possible =
      hyphen < 0 ? mayStart(FIRST_NUMBER.exec(encoded)?.[0] ?? '') : usesOnlyThose(encoded.slice(0, hyphen));
    return (possible && byReading.get(readingOf(label))) || [];
  };
}
