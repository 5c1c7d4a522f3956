import { messageOf, ZoneloadError } from '../errors.js';
import { toUnicode } from '../text.js';

/** What a search text asks for. `prefix` and `keyword` narrow the names cheaply; `test`, if there is one, decides. */
export interface Pattern {
  prefix: string;
  keyword: string;
  test: ((name: string) => boolean) | undefined;
}

/** Text with letters outside ASCII is matched against the decoded `xn--` names. */
export function compilePattern(text: string, isRegex: boolean): Pattern {
  const lower = text.toLowerCase().normalize();
  const isGlob = !isRegex && /[*?]/.test(text);
  const test = isRegex ? regexTest(text) : isGlob ? globTest(lower) : (name: string) => name.includes(lower);
  if (/[^\0-\x7f]/.test(text))
    return { prefix: '', keyword: isRegex ? '' : 'xn--', test: (name) => test(toUnicode(name)) };
  if (isRegex) return { prefix: '', keyword: '', test };
  if (!isGlob) return { prefix: '', keyword: lower, test: undefined };
  const literals = lower.split(/[*?]/);
  const longest = literals.reduce((best, literal) => (literal.length > best.length ? literal : best));
  return {
    prefix: literals[0],
    keyword: literals[0] ? '' : longest,
    test: /^[^*?]*\*$/.test(lower) ? undefined : test,
  };
}

export function matches({ prefix, keyword, test }: Pattern, name: string): boolean {
  return name.startsWith(prefix) && name.includes(keyword) && (test?.(name) ?? true);
}

function regexTest(source: string): (name: string) => boolean {
  try {
    const regex = new RegExp(source, 'i');
    return (name) => regex.test(name);
  } catch (error) {
    throw new ZoneloadError('usage', messageOf(error).replace(/^Invalid/, 'invalid'));
  }
}

/** Only the last star is ever gone back to, so no glob can take long. */
function globTest(glob: string): (name: string) => boolean {
  return (name) => {
    let star = -1;
    let afterStar = 0;
    let g = 0;
    for (let n = 0; n < name.length; ) {
      if (glob[g] === '*') {
        star = g++;
        afterStar = n;
      } else if (glob[g] === '?' || glob[g] === name[n]) {
        g++;
        n++;
      } else if (star >= 0) {
        g = star + 1;
        n = ++afterStar;
      } else return false;
    }
    while (glob[g] === '*') g++;
    return g === glob.length;
  };
}
