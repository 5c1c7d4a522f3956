// From a question's declaration to its flags, and from those to the library's options.

import { QUESTIONS, type QuestionName } from '../query/database.js';
import { optionsAt, SCOPE } from '../query/options.js';
import type { AsOf, Filters, OpenOptions, Span } from '../query/types.js';
import { ZoneloadError } from '../shared/errors.js';
import { flagOf, type OptionSpecs, wrongUsage } from '../shared/options.js';
import type { Flags } from './answers.js';
import { FLAGS, SECONDS } from './flags.js';
import { FORMATS } from './formats.js';
import { readLines, textsIn } from './text-file.js';

const OF_ALL: OptionSpecs = {
  db: FLAGS.db,
  format: { value: 'format', choices: FORMATS, help: 'default: a table on a terminal, else plain' },
  unicode: { help: 'show xn-- names decoded' },
};
const OF_SHARDS: OptionSpecs = {
  shards: { type: 'file', conflicts: ['db'], help: "ask these shards' workers instead of a database" },
  amqp: FLAGS.amqp,
  timeout: { ...SECONDS, help: "a shard's time for each page (default: 30)" },
};

export interface QuestionFlags extends Flags, AsOf, Span, Pick<OpenOptions, 'fewSeeks' | 'sqlZone'> {
  count?: boolean;
  shards?: string;
  amqp?: string;
  timeout?: number;
  /** The zones that the answer was about, once it has been shown. Default: `zone`, or all. */
  about?: Iterable<string>;
  /** The answer has a total for each day. */
  showsTotals?: boolean;
}

/** The flags of these questions, and those that all have. */
export function questionFlags(...names: QuestionName[]): OptionSpecs {
  const questions = names.map((name) => QUESTIONS[name]);
  const options = Object.assign({}, ...questions.map((question) => question.options), SCOPE);
  const flags: OptionSpecs = {};
  for (const [name, option] of optionsAt('command', options)) {
    if (!option.short && questions.some(({ argument }) => argument === name)) continue;
    flags[name] =
      option.type === 'texts' ? { ...option, help: `${option.help}; @FILE reads them from a file` } : option;
  }
  if (questions.some(({ counter }) => counter)) flags.count = { help: 'print only how many match' };
  return { ...flags, ...OF_ALL, ...(questions.some(({ shards }) => shards) && OF_SHARDS) };
}

/** The library's options for a question, with the files that the flags name read. */
export function optionsOf(name: QuestionName, flags: object): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const [key, { type, mayBeEmpty }] of optionsAt('library', QUESTIONS[name].options)) {
    const value = (flags as Record<string, unknown>)[key];
    if (value === undefined || key === QUESTIONS[name].argument) continue;
    if (type === 'texts') {
      const texts = textsIn(value as string[]);
      if (texts.length === 0 && !mayBeEmpty)
        throw new ZoneloadError('input', `${flagOf(key)} ${value}: the file lists nothing`);
      options[key] = texts.length === 1 ? texts[0] : texts;
    } else options[key] = type === 'file' ? readLines(value as string) : value;
  }
  const { text } = flags as { text?: string };
  return text ? { ...options, keyword: [text, options.keyword ?? []].flat() } : options;
}

/** Adds the text that `search` and `changes` take, which is one more keyword but never an @FILE. */
export function withText<Given extends object>(text: string | undefined, flags: Given): Given {
  const { keyword, exclude, regex } = flags as Filters;
  if (regex && text === undefined && !keyword && !exclude)
    wrongUsage("--regex needs an expression, as in: --regex '^shop[0-9]+\\.'");
  return { ...flags, text };
}
