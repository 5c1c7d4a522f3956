// Finds brands, and imitations of them, inside names.

import { toUnicode } from '../../shared/text.js';
import type { Sighting } from '../watch/types.js';
import type { Brand } from './brands.js';
import { Candidates } from './candidates.js';
import { plainLetters, shapeOf } from './letters.js';
import { Reading } from './reading.js';
import { Scorer } from './scorer.js';

type Kind = Sighting['kind'];

/** The closest first. */
const KINDS: Kind[] = ['exact', 'contains', 'hyphen', 'homoglyph', 'digit', 'swap', 'typo'];

interface Match {
  brand: Brand;
  kind: Kind;
  /** From 0 to 100. It depends only on the name and the brand. */
  score: number;
}

const NONE: readonly Match[] = [];

export class BrandFinder {
  private readonly candidates: Candidates;
  private readonly scorer: Scorer;

  constructor(
    brands: Brand[],
    private readonly minScore: number,
  ) {
    this.candidates = new Candidates(brands);
    this.scorer = new Scorer(brands, minScore);
  }

  /** The brands in a stored name, from which the zone has been taken. Each label is judged alone. */
  find(name: string): readonly Match[] {
    if (!name.includes('.')) return this.findInLabel(name);
    const best = new Map<Brand, Match>();
    for (const match of name.split('.').flatMap((label) => this.findInLabel(label))) {
      const { kind, score } = best.get(match.brand) ?? match;
      best.set(match.brand, { ...match, kind: closer(kind, match.kind), score: Math.max(score, match.score) });
    }
    return [...best.values()];
  }

  private findInLabel(label: string): readonly Match[] {
    const international = label.startsWith('xn--');
    const reading = new Reading(international ? toUnicode(label) : label, international);
    const brands = this.candidates.near(reading.plain);
    if (brands.length === 0) return NONE;
    this.scorer.read(reading);
    const matches: Match[] = [];
    for (const brand of brands) {
      const score = reading.plain === brand.letters || reading.text === brand.label ? 100 : this.scorer.score(brand);
      if (score >= this.minScore) matches.push({ brand, kind: kindOf(reading, brand), score });
    }
    return matches;
  }
}

const unbroken = (text: string): string => text.replace(/[-_]/g, '');

function closer(a: Kind, b: Kind): Kind {
  return KINDS.indexOf(a) < KINDS.indexOf(b) ? a : b;
}

/** The closest kind that fits, for a label that is known to match. */
function kindOf(reading: Reading, brand: Brand): Kind {
  const own = unbroken(brand.label);
  if (reading.text === brand.label || reading.text === own) return 'exact';
  if (reading.text.includes(brand.label) || reading.text.includes(own)) return 'contains';
  const shape = shapeOf(unbroken(reading.plain));
  const places = [...reading.plain.matchAll(/[^-_]/g)].map(({ index }) => index);
  let kind: Kind = hasSwap(shape, brand.shape) ? 'swap' : 'typo';
  for (const spelling of brand.spellings) {
    for (let at = shape.indexOf(spelling); at >= 0; at = shape.indexOf(spelling, at + 1))
      kind = closer(kind, disguiseOf(reading.slice(places[at], places[at + spelling.length - 1] + 1), own));
  }
  return kind;
}

function disguiseOf(text: string, own: string): Kind {
  const letters = unbroken(text);
  if (letters === own) return 'hyphen';
  if (plainLetters(text) === plainLetters(own) || /[^\0-\x7f]/.test(text)) return 'homoglyph';
  return letters.replace(/\D/g, '').length === own.replace(/\D/g, '').length ? 'homoglyph' : 'digit';
}

function hasSwap(shape: string, own: string): boolean {
  for (let at = 1; at < own.length; at++)
    if (shape.includes(own.slice(0, at - 1) + own[at] + own[at - 1] + own.slice(at + 1))) return true;
  return false;
}
