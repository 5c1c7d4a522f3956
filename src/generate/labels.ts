import { domainToASCII } from 'node:url';

/** Exactly 64, since six bits of a hash pick one. */
const WORDS = (
  'app art auto bank best bio blog book box cafe care city cloud club coin craft data deal design dev eco farm ' +
  'film fit food game green group health home hub labs land law life link love mail market media music net news ' +
  'online pay pet photo play pro rent shop smart solar sport store studio team tech tour travel web works world zone'
).split(' ');
const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const PAIRS = [...LETTERS].flatMap((a) => [...LETTERS].map((b) => a + b));

/** A well-mixed 32-bit hash of two integers. */
export function mix(a: number, b: number): number {
  let h = Math.imul(a ^ Math.imul(b + 1, 0x9e3779b1), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 15), 0xc2b2ae35);
  h = Math.imul(h ^ (h >>> 13), 0x27d4eb2f);
  return (h ^ (h >>> 16)) >>> 0;
}

/**
 * `count` distinct labels in DNSSEC order, each computed from its index, so that no list is held or sorted.
 * A label is a fixed-width stem that grows with the index, then up to three words.
 */
export class Labels {
  private readonly width: number;
  private readonly plain: number;
  private readonly idnStart: number;
  private readonly idnCount: number;
  private readonly idnSuffix: string;

  constructor(
    count: number,
    private readonly seed: number,
  ) {
    this.width = Math.max(3, Math.ceil(Math.log(count + 1) / Math.log(26)));
    this.idnCount = Math.floor(count / 400) * 2;
    this.plain = count - this.idnCount;
    // `xn--` sorts just before the first stem that starts with `xn`.
    this.idnStart = Math.ceil((PAIRS.indexOf('xn') * this.plain) / PAIRS.length);
    this.idnSuffix = domainToASCII(`${'a'.repeat(this.width)}é`).slice('xn--'.length + this.width);
  }

  at(index: number): string {
    if (this.isIdn(index)) return `xn--${this.spell(index - this.idnStart, this.idnCount)}${this.idnSuffix}`;
    const h = mix(index, this.seed);
    if (this.extendsPrevious(index)) return `${this.at(index - 1)}-${WORDS[h & 63]}`;
    const words = [0, 1, 1, 1, 2, 2, 2, 3][h >>> 29] as number;
    let label = this.stem(index);
    for (let i = 0; i < words; i++) label += WORDS[(h >>> (6 * i)) & 63];
    return words > 0 && (h >>> 18) % 16 === 0 ? label + ((h >>> 22) % 100) : label;
  }

  /** Whether this label is the previous one plus `-word`: the pairs on which byte order and DNSSEC order disagree. */
  extendsPrevious(index: number): boolean {
    return index % 2 === 1 && mix(index, this.seed + 1) % 12 === 0 && !this.isIdn(index) && !this.isIdn(index - 1);
  }

  isIdn(index: number): boolean {
    return index >= this.idnStart && index < this.idnStart + this.idnCount;
  }

  /** The start of a non-IDN label, which no other index has. */
  stem(index: number): string {
    return this.spell(index < this.idnStart ? index : index - this.idnCount, this.plain);
  }

  private spell(rank: number, total: number): string {
    let value = Math.floor((rank * 26 ** this.width) / total);
    let text = '';
    for (let left = this.width; left > 1; left -= 2) {
      text = PAIRS[value % 676] + text;
      value = Math.floor(value / 676);
    }
    return this.width % 2 === 1 ? LETTERS[value] + text : text;
  }
}
