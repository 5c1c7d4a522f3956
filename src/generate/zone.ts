import { createHash } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { Labels, mix } from './labels.js';

export const ORDERS = ['bytes', 'dnssec', 'unsorted'] as const;

export interface ZoneRecipe {
  domains: number;
  /** Default `com`. */
  apex?: string;
  seed?: number;
  /** `bytes` and `dnssec` look like CZDS files. `unsorted` has relative upper-case names, like older .com files. */
  order?: (typeof ORDERS)[number];
  /** The same zone a day later: about 0.1% added, 0.1% dropped and 0.1% moved to other nameservers. */
  nextDay?: boolean;
}

const PROVIDERS = 4096;
const PIECE_LENGTH = 1 << 16;
const NOISE = createHash('shake256', { outputLength: 4096 }).update('zone').digest();
const HEX = NOISE.toString('hex');
const BASE64 = NOISE.toString('base64');

/** Yields the text of a made-up zone in pieces, and returns how many domains it has. */
export function* generateZone(recipe: ZoneRecipe): Generator<string, number> {
  const { domains, apex = 'com', seed = 1, order = 'bytes', nextDay = false } = recipe;
  const labels = new Labels(domains, seed);
  const records = new RecordText(apex, order === 'unsorted');
  const indexAt = order === 'unsorted' ? shuffle(domains, seed) : (position: number) => position;
  const isPairEnd = (index: number): boolean => index < domains && labels.extendsPrevious(index);
  const soa = `${apex}.\t900\tin\tsoa\ta.nic.example. hostmaster.nic.example. ${nextDay ? 2 : 1} 1800 900 604800 86400\n`;
  let text = `${order === 'unsorted' ? `$ORIGIN ${apex.toUpperCase()}.\n$TTL 172800\n` : ''}${soa}`;
  text += `${apex}.\t172800\tin\tns\ta.nic.example.\n`;
  let count = 0;
  for (let position = 0; position < domains; position++) {
    const paired = isPairEnd(position | 1);
    const index = order === 'bytes' && paired ? position ^ 1 : indexAt(position);
    const alone = !isPairEnd(index | 1) && !labels.isIdn(index);
    const fate = nextDay ? mix(index, seed + 2) % 1000 : -1;
    if (fate !== 0) {
      const label = labels.at(index);
      const h = mix(index, seed + (fate === 1 ? 4 : 3));
      if (alone && h % 16 === 0) text += records.hashBefore(label, labels.stem(index), h);
      text += records.delegation(label, h);
      count++;
    }
    if (alone && nextDay && mix(index, seed + 5) % 912 === 0) {
      text += records.delegation(`${labels.stem(index)}zznew`, mix(index, seed + 6));
      count++;
    }
    if (text.length >= PIECE_LENGTH) {
      yield text;
      text = '';
    }
  }
  yield text + soa;
  return count;
}

/** Writes a made-up zone to a path or a file descriptor, and returns how many domains it has. */
export function writeZone(target: string | number, recipe: ZoneRecipe): number {
  const fd = typeof target === 'string' ? openSync(target, 'w') : target;
  try {
    const pieces = generateZone(recipe);
    for (;;) {
      const piece = pieces.next();
      if (piece.done) return piece.value;
      writeFileSync(fd, piece.value, 'latin1');
    }
  } finally {
    if (fd !== target) closeSync(fd);
  }
}

/** The lines of one domain, in one of the two spellings. */
class RecordText {
  private readonly providers: string[][];

  constructor(
    private readonly apex: string,
    private readonly relative: boolean,
  ) {
    this.providers = Array.from({ length: PROVIDERS }, (_, provider) => {
      const company = `${['dns', 'hosting', 'parking', 'registrar'][provider % 4]}${provider >> 2}`;
      const hosts = Array.from({ length: provider % 4 === 1 ? 4 : 2 }, (_, i) => `ns${i + 1}.${company}.example.`);
      return hosts.map((host) => this.rest('ns', relative ? host.toUpperCase() : host));
    });
  }

  /** One domain in a hundred has its own nameservers and glue. The rest share providers, a few of them very large. */
  delegation(label: string, h: number): string {
    const owner = this.owner(label);
    const signed = h % 32 === 1 ? this.signedDs(owner, h) : '';
    if (h % 100 === 2) {
      const hosts = [this.owner(`ns1.${label}`), this.owner(`ns2.${label}`)];
      const glue = hosts.map((host) => host + this.rest('a', `192.0.2.${h >>> 24}`));
      return hosts.map((host) => owner + this.rest('ns', host)).join('') + glue.join('');
    }
    let text = '';
    const provider = Math.floor(PROVIDERS ** ((h >>> 8) / 2 ** 24)) - 1;
    for (const rest of this.providers[provider] as string[]) text += owner + rest;
    return text + signed;
  }

  /** A signed NSEC3 record that sorts just before the label, or nothing if base32hex cannot spell one. */
  hashBefore(label: string, stem: string, h: number): string {
    if (label === stem || /[w-z]/.test(stem)) return '';
    const hash = `${stem}0${noise(HEX, h, 31 - stem.length)}`;
    const owner = this.owner(hash);
    return owner + this.rest('nsec3', `1 1 0 - ${noise(HEX, ~h, 32)} NS DS RRSIG`) + this.signature(owner, 'NSEC3', h);
  }

  private signedDs(owner: string, h: number): string {
    return owner + this.rest('ds', `${h >>> 16} 13 2 ${noise(HEX, h, 64)}`) + this.signature(owner, 'DS', h);
  }

  private signature(owner: string, type: string, h: number): string {
    const data = `${type} 13 2 86400 20300108000000 20300101000000 4321 ${this.apex}. ${noise(BASE64, h, 85)}A==`;
    return owner + this.rest('rrsig', data);
  }

  private owner(label: string): string {
    return this.relative ? label.toUpperCase() : `${label}.${this.apex}.`;
  }

  private rest(type: string, data: string): string {
    if (this.relative) return ` ${type.toUpperCase()} ${data}\n`;
    return `\t${type === 'ns' || type === 'a' ? 172800 : 86400}\tin\t${type}\t${data}\n`;
  }
}

function noise(source: string, h: number, length: number): string {
  const start = (h >>> 7) % 4096;
  return source.slice(start, start + length);
}

/** A seeded permutation of 0..count-1: a Feistel network, repeated until it lands in range. */
function shuffle(count: number, seed: number): (position: number) => number {
  const half = Math.max(1, Math.ceil(Math.log2(count) / 2));
  const mask = (1 << half) - 1;
  return (position) => {
    let value = position;
    do {
      let left = value >>> half;
      let right = value & mask;
      for (let round = 0; round < 4; round++) {
        const next = left ^ (mix(right, seed + 7 + round) & mask);
        left = right;
        right = next;
      }
      value = ((left << half) | right) >>> 0;
    } while (value >= count);
    return value;
  };
}
