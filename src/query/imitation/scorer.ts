// Says how much better a brand explains a label than ordinary words or chance do.
//
// The evidence is what the label costs without the brand, less what it costs with the brand for free and its changes paid
// for. The brand's rarity and the surroundings of the match add to that, or take from it.
import { Aligner } from './aligner.js';
import type { Brand } from './brands.js';
import { costOf, startOf } from './costs.js';
import { LURE, TRADE_WORD } from './cues.js';
import { loadLanguage } from './language.js';
import { type Rarity, rarityOf } from './rarity.js';
import { BREAK, MAX_LETTERS, type Reading } from './reading.js';
import { RANDOM_COST, Segmenter } from './segmenter.js';
import { Surroundings } from './surroundings.js';

/** The evidence that scores 50, and how much more scores 88. */
const [EVEN, SPREAD] = [11.25, 12];
/** The evidence for a match that is the whole label, and for one between hyphens or edges. */
const [ALONE, APART] = [2.5, 2];
/** The more ordinary words a label has, the likelier a brand that is such a word is just one more. */
const FURTHER_WORD = 1.5;
/** What a scrap beside it takes from a brand of each length. Past the end it is 1. */
const SCRAP_COSTS = [0, 6, 6, 4, 3, 2.5];

export class Scorer {
  private readonly symbols = new Uint8Array(MAX_LETTERS);
  private readonly whole = new Segmenter(this.symbols);
  private readonly rest = new Segmenter(this.symbols);
  private readonly aligner = new Aligner();
  private readonly rarities: Map<Brand, Rarity>;
  /** Less evidence than this cannot reach the least score that is wanted, so it is not worked out. */
  private readonly needed: number;
  private readonly lures = loadLanguage().lures;
  private text = '';
  private isExplained = false;
  /** The most evidence that the label's cues and hyphens can give. */
  private mostAround = 0;

  constructor(brands: Brand[], minScore: number) {
    this.rarities = new Map(brands.map((brand) => [brand, rarityOf(brand)]));
    this.needed = EVEN + SPREAD * Math.atanh((Math.max(1, minScore) - 0.5) / 50 - 1);
  }

  /** Call it once for a label, before `score`. */
  read(reading: Reading): void {
    this.text = reading.plain;
    reading.writeSymbols(this.symbols);
    const hasLure = this.lures.occursIn(this.symbols, this.text.length);
    this.mostAround = (hasLure ? LURE : TRADE_WORD) + (/[-_]/.test(this.text) ? APART : 0);
    this.isExplained = false;
  }

  /** From 0 to 99. Any score below the least that is wanted comes out as 0. */
  score(brand: Brand): number {
    const { aligner, whole, rest, text } = this;
    const { evidence: rarity, ordinariness } = this.rarities.get(brand) as Rarity;
    // Most matches are of two letters, which can seldom save enough.
    const mostSaved = RANDOM_COST * (brand.letters.length + 1);
    if (brand.letters.length < 3 && text.length > 3 && mostSaved + rarity + this.mostAround <= this.needed) return 0;
    if (!this.isExplained) {
      whole.explain(0, text.length);
      aligner.read(text);
      this.isExplained = true;
    }
    const matches = aligner.align(brand, whole.paths);
    const mostAdded = Math.max(0, rarity) + Math.max(ALONE, this.mostAround);
    let best = this.needed;
    for (let end = text.length; end > 0; end--) {
      const cost = costOf(matches[end]);
      if (costOf(whole.paths[end]) - cost + mostAdded <= best) continue;
      const start = startOf(matches[end]);
      const changes = cost - costOf(whole.paths[start]);
      // A number is no imitation, though 455 has the shape of a word.
      if (changes > 0 && !/\D/.test(text.slice(start, end))) continue;
      const saved = costOf(whole.paths[text.length]) - cost - rest.explain(end, text.length);
      const forBrand = changes > 0 ? Math.min(0, rarity) - excessOf(changes, brand) : rarity;
      const forPlace = this.judgePlace(start, end, changes, brand.letters.length, ordinariness);
      best = Math.max(best, saved + forBrand + forPlace);
    }
    return best === this.needed ? 0 : Math.min(99, Math.round(50 + 50 * Math.tanh((best - EVEN) / SPREAD)));
  }

  private judgePlace(start: number, end: number, changes: number, letters: number, ordinariness: number): number {
    const { text, symbols } = this;
    const isChanged = changes > 0;
    if (end - start === text.length) return ALONE;
    // One more letter is a typing mistake, not a scrap.
    if (end - start === text.length - 1 && letters > 4 && !isChanged) return 0;
    const around = new Surroundings(text, symbols);
    around.add(this.whole.paths, 0, start);
    around.add(this.rest.paths, end, text.length);
    const isApart = (start === 0 || symbols[start - 1] === BREAK) && (end === text.length || symbols[end] === BREAK);
    const scraps = around.scraps + (isApart && letters > 3 ? 0 : around.clutter);
    const evidence = around.cue + (isApart ? APART : 0) - scraps * (SCRAP_COSTS[letters] ?? (isChanged ? 2 : 1));
    if (!isChanged) return evidence - ordinariness * FURTHER_WORD * Math.min(2, Math.max(0, around.words - 1));
    // Few imitators both change a short brand and add to it, or add ordinary words, unless the change is hard to see.
    const visible = letters < 5 ? 1 : Math.min(1, Math.max(0.3, (changes - 2.5) / 3));
    return evidence - visible * (Math.max(1, 11 - letters) * (isApart ? 0.7 : 1) + Math.min(2, around.words));
  }
}

/** Changes count twice once they cost more than the brand has letters to bear. */
function excessOf(changes: number, { letters }: Brand): number {
  return Math.max(0, changes - 1.7 * letters.length + 1.5);
}
