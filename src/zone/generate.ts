// BIND's `$GENERATE start-stop[/step] owner [ttl] [class] type data`.
import { BadLine, quote } from './faults.js';

const PLACEHOLDER = /\\.|\$\$|\$\{([^}]*)\}?|\$/g;
const RADIX: Record<string, number> = { d: 10, o: 8, x: 16, n: 16 };

export interface Generator {
  count: number;
  /** The tokens of the record at this position in the range. */
  tokensAt(index: number): string[];
}

/** Takes the tokens after `$GENERATE`. Throws BadLine. */
export function parseGenerate([range = '', ...template]: string[]): Generator {
  const match = /^(\d+)-(\d+)(?:\/(\d+))?$/.exec(range);
  const [start, stop, step] = [match?.[1], match?.[2], match?.[3] ?? 1].map(Number);
  if (!(start <= stop && step > 0)) throw new BadLine(`${quote(range)} is not a range such as 1-10 or 1-10/2`);
  if (template.length < 3) throw new BadLine('$GENERATE needs a range, an owner, a type and data');
  if (template.join(' ').length > 4096) throw new BadLine('the $GENERATE line is longer than 4,096 bytes');
  // Data of several fields is written as one quoted string.
  const quoted = /^"(.*)"$/.exec(template[template.length - 1])?.[1];
  const isText = /^(TXT|SPF)$/i.test(template[template.length - 2]);
  const tokens = quoted && !isText ? [...template.slice(0, -1), ...quoted.trim().split(/\s+/)] : template;
  return {
    count: Math.floor((stop - start) / step) + 1,
    tokensAt: (index) => tokens.map((token) => substitute(token, start + index * step)),
  };
}

function substitute(token: string, value: number): string {
  if (!token.includes('$')) return token;
  return token.replace(PLACEHOLDER, (placeholder, modifiers: string | undefined) => {
    if (placeholder === '$') return String(value);
    if (placeholder === '$$') return '\\$';
    if (modifiers === undefined) return placeholder;
    const match = /^([+-]?\d{1,10})(?:,(\d{1,3})(?:,([doxXnN]))?)?$/.exec(modifiers);
    if (!match || !placeholder.endsWith('}'))
      throw new BadLine(`${quote(placeholder)} is not offset,width,base in braces`);
    return spell(value + Number(match[1]), Number(match[2] ?? 0), match[3] ?? 'd');
  });
}

function spell(value: number, width: number, base: string): string {
  if (value < 0) throw new BadLine('a $GENERATE offset gives a negative number');
  const lower = base.toLowerCase();
  const digits = value.toString(RADIX[lower]);
  // Nibbles come lowest first, a label each, and the dots count towards the width.
  const text = lower === 'n' ? [...digits].reverse().join('.').padEnd(width, '.0') : digits.padStart(width, '0');
  return base === lower ? text : text.toUpperCase();
}
