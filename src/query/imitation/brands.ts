// Reads a list of brands.
import { createRequire } from 'node:module';
import { ZoneloadError } from '../../shared/errors.js';
import { formatNumber, toUnicode } from '../../shared/text.js';
import { firstLabelLength, hasDot } from '../../zone/name.js';
import { readAskedName } from '../name-finder.js';
import { plainLetters, spellingsOf } from './letters.js';

const MAX_BRANDS = 100_000;
const MAX_LABEL = 63;
/** These scripts put no breaks between words, and say more with a character. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]./u;

export interface Brand {
  /** As the list has it. */
  written: string;
  /** In Unicode and lower case. */
  label: string;
  /** Its plain letters, without hyphens. */
  letters: string;
  /** The shape of those. */
  shape: string;
  /** That shape, and those with two letters for one, or one for two. */
  spellings: string[];
  unspaced: boolean;
}

/** Each line is a brand, a domain or a URL. Of lines that come to the same label, the first is kept. */
export function readBrands(list: string | Iterable<string>): Brand[] {
  const brands = new Map<string, Brand>();
  let number = 0;
  for (const line of typeof list === 'string' ? list.split(/\r\n?|\n/) : list) {
    number++;
    const written = String(line).replace(/#.*/s, '').trim();
    if (written === '') continue;
    const label = labelOf(written);
    const letters = plainLetters(label).replace(/[-_]/g, '');
    if (letters === '' || label.length > MAX_LABEL)
      throw new ZoneloadError('input', `line ${number} of the brands is no brand or domain: "${written.slice(0, 80)}"`);
    const spellings = spellingsOf(letters);
    if (!brands.has(label))
      brands.set(label, { written, label, letters, shape: spellings[0], spellings, unspaced: UNSPACED.test(label) });
    if (brands.size > MAX_BRANDS)
      throw new ZoneloadError('input', `watch takes at most ${formatNumber(MAX_BRANDS)} brands`);
  }
  if (brands.size === 0)
    throw new ZoneloadError('input', 'the list has no brands. Give a brand or a domain on each line');
  return [...brands.values()];
}

/** Of a domain, the label that was registered. Of anything else, its letters and digits: "Acme Bank" is acme-bank. */
function labelOf(written: string): string {
  const text = written.replace(/^["']|["']$/g, '');
  // Several brands on one line would otherwise become one, which nothing matches.
  if (/[\t,;]./.test(text)) return '';
  const { domain } = readAskedName(text);
  if (domain !== undefined && hasDot(domain)) {
    const { parse } = createRequire(import.meta.url)('tldts') as typeof import('tldts');
    const options = { extractHostname: false, allowPrivateDomains: true };
    const { domainWithoutSuffix, isIcann, isPrivate } = parse(domain, options);
    // A dot may also be part of a brand, as in J.Crew.
    if (isIcann || isPrivate || (domainWithoutSuffix ?? '').length > 2)
      return toUnicode(domainWithoutSuffix ?? domain.slice(0, firstLabelLength(domain)));
  }
  const words = toUnicode(text.toLowerCase())
    .replace(/[®™©℠]/g, '')
    .normalize('NFKC')
    .split(/[\s_-]+/);
  return words
    .map((word) => word.replace(/[^\p{L}\p{M}\p{N}]/gu, ''))
    .filter(Boolean)
    .join('-');
}
