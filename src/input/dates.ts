// `--date from-name`: the day of each input, from its name or its folders.
import { basename, dirname, resolve } from 'node:path';
import { isDate } from '../shared/days.js';
import { refuseInput } from '../shared/errors.js';
import { type Input, unreadable } from './input.js';

export const FROM_NAME = 'from-name';
/** Year, month and day. Without separators a time or a serial's two digits may follow. */
const DAY = /(?<!\d)((?:19|2\d)\d\d)(?:([-_.])(\d\d?)\2(\d\d?)|(\d\d)(\d\d)(?:\d\d){0,3})(?!\d)/g;
const YEAR_LAST = /(?<!\d)\d\d?([-_.])\d\d?\1(?:19|20)\d\d(?!\d)/;
const NESTED = /(?<=^|\/)(\d{4})[-/](\d\d)\/(\d\d)(?=[/._-])/g;

/** The input with its day, or with the problem that it has none. */
export function dated(input: Input): Input {
  if (input.problem || input.date) return input;
  try {
    return { ...input, date: dayOf(input) };
  } catch (error) {
    return unreadable(input.name, error);
  }
}

/**
 * Inputs of one day keep their order, and streams come last. If a file has no day, only such files are returned, so that
 * nothing is loaded: its day could not be put in once later ones are there.
 */
export function inOrderOfDate(inputs: Input[]): Input[] {
  const all = inputs.map((input) => (input.identity === null ? input : dated(input)));
  const undated = all.filter((input, index) => input.problem && !inputs[index].problem);
  if (undated.length > 0) return undated;
  const time = ({ date }: Input): number => (date ? Date.parse(date) : Number.MAX_SAFE_INTEGER);
  return all.sort((a, b) => time(a) - time(b));
}

/** The nearest day counts. Only a file and the folder that it lies in must agree. */
function dayOf({ name, member }: Input): string {
  const path = member === undefined ? name : name.slice(0, -member.length - 1);
  const outer = partsOf(path);
  const folder = basename(dirname(resolve(path)));
  if (outer.length === 1 || outer[1] === '.') outer.splice(1, 1, folder);
  for (const parts of member === undefined ? [outer] : [partsOf(member), outer]) {
    for (const group of [parts.slice(0, 2), ...parts.slice(2).map((part) => [part])]) {
      const days = [...new Set(group.flatMap(daysIn))];
      if (days.length > 1) fail(`its day is ambiguous: the path has both ${days[0]} and ${days[1]}`);
      if (days.length === 1) return days[0];
    }
  }
  return fail('there is no day in its name or folder, such as 2026-01-03 or 20260103');
}

/** From the file's name outwards, with folders such as 2026/01/03 as one. */
function partsOf(path: string): string[] {
  return path.replaceAll('\\', '/').replace(NESTED, '$1-$2-$3').split('/').reverse();
}

function daysIn(part: string): string[] {
  const days = [...part.matchAll(DAY)].flatMap(([text, year, separator, month, day, plainMonth, plainDay]) => {
    const date = `${year}-${(month ?? plainMonth).padStart(2, '0')}-${(day ?? plainDay).padStart(2, '0')}`;
    if (isDate(date)) return [date];
    return separator ? fail(`${text} in its path is not a day`) : [];
  });
  const doubtful = days.length === 0 && YEAR_LAST.exec(part);
  if (doubtful) fail(`the day ${doubtful[0]} is ambiguous, since it does not start with the year`);
  return days;
}

function fail(reason: string): never {
  return refuseInput(`${reason}. --date from-name needs one day for each file: rename it, or move it away`);
}
