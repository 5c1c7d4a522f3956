// Makes the labels that could be mistaken for a given one.
import type { LookAlike } from './types.js';

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const DIGITS = [...'0123456789'];
const AS_DIGITS = ['a4', 'b8', 'b6', 'e3', 'g9', 'i1', 'l1', 'o0', 's5', 't7', 'z2'];
const IN_ASCII = ['m rn', 'm nn', 'w vv', 'd cl', 'i l', 'u v'];
/** The Cyrillic letter that looks the same as each Latin one. */
const CYRILLIC = 'aа cс dԁ eе hһ iі jј lӏ oо pр qԛ sѕ wԝ xх yу';
/** Greek letters, and Latin ones with marks. */
const MARKED = `aàáâãäåāăąạɑα bḃḅƅ cçćċč dďḋḍđ eèéêëēėęěẹ fḟƒ gğġģɡ hḣḥ iìíîïıịι jĵ kķḳκк lĺļľḷł mṁṃ nñńņňṅṇ
  oòóôõöøōőọο pṗρ rŕřṙṛ sśşšṡṣ tţťṫṭ uùúûüūůụυ vṿν wŵẁẃẅ xẋ yýÿỳỵ zźżžẓ`;

type Pair = [from: string, to: string];

const bothWays = (pairs: Pair[]): Pair[] =>
  pairs.flatMap(([a, b]): Pair[] => [
    [a, b],
    [b, a],
  ]);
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
  const edit = (at: number, length: number, text: string): string => characters.toSpliced(at, length, text).join('');
  const places = [...characters.keys()];
  const gaps = [...places, characters.length];
  const cyrillic = new Map(pairsOf(CYRILLIC));

  add('homoglyph', substitute(label, bothWays(pairsOf(`${CYRILLIC} ${MARKED}`))));
  add('homoglyph', substitute(label, bothWays(IN_ASCII.map((pair) => pair.split(' ') as Pair))));
  add('homoglyph', [characters.map((character) => cyrillic.get(character) ?? character).join('')]);
  const withDigits = [...substitute(label, bothWays(pairsOf(AS_DIGITS.join(' '))))];
  add('digit', withDigits);
  add(
    'digit',
    withDigits.flatMap((once) => [...substitute(once, pairsOf(AS_DIGITS.join(' ')))]),
  );
  add(
    'digit',
    gaps.flatMap((at) => DIGITS.map((digit) => edit(at, 0, digit))),
  );
  add('hyphen', [...substitute(label, [['-', '']]), ...places.slice(1).map((at) => edit(at, 0, '-'))]);
  add(
    'swap',
    places.slice(1).map((at) => edit(at - 1, 2, characters[at] + characters[at - 1])),
  );
  add(
    'typo',
    places.flatMap((at) => ['', ...LETTERS, ...DIGITS].map((other) => edit(at, 1, other))),
  );
  add(
    'typo',
    gaps.flatMap((at) => LETTERS.map((letter) => edit(at, 0, letter))),
  );
  return found;
}

/** For each pair: the label with one occurrence replaced, for each occurrence, and with all of them. */
function* substitute(label: string, pairs: Pair[]): Generator<string> {
  for (const [from, to] of pairs) {
    for (let at = label.indexOf(from); at >= 0; at = label.indexOf(from, at + 1))
      yield label.slice(0, at) + to + label.slice(at + from.length);
    if (label.includes(from)) yield label.replaceAll(from, to);
  }
}
