// The API's routes and their parameters, as the questions declare them. A parameter has its flag's name.

import { QUESTIONS } from '../../query/database.js';
import { type Option, type OptionTable, optionsAt } from '../../query/options.js';
import type { Question } from '../../query/question.js';
import { flagOf, wrongUsage } from '../../shared/options.js';
import { Refusal } from './respond.js';

/** By their names in a URL. `key` is the option's name in the library. */
type Parameters = Map<string, Option & { key: string }>;
type Options = Record<string, string | string[] | number | boolean | undefined>;

const PAGING: OptionTable = {
  next: { type: 'text', help: 'as the page before gave it' },
  format: { type: 'text', choices: ['json', 'csv'], help: 'csv gives the whole list' },
  unicode: { type: 'flag', help: 'show xn-- names decoded' },
};
const COUNT: OptionTable = { count: { type: 'flag', help: 'only how many rows there are' } };
/** The command spells it `stats --daily`. */
const DAILY: OptionTable = { daily: { type: 'flag', help: 'has no effect' } };

const ROUTES = Object.entries(QUESTIONS).filter(([, { route }]) => route !== false);
const PARAMETERS = new Map<string, Parameters>();
/** For the page: each route's own parameters, without those for paging. */
export const FIELDS: Record<string, (Option & { name: string })[]> = {};
for (const [route, question] of ROUTES) {
  PARAMETERS.set(
    route,
    parametersIn({ ...question.options, ...listOptions(question), ...(route === 'daily' && DAILY) }),
  );
  FIELDS[route] = [...parametersIn(question.options)].map(([name, option]) => ({ ...option, name }));
}

/** A list whose rows are all sent, and whose length is not set, can be counted. */
function listOptions({ columns, size, shows }: Question): OptionTable {
  return columns ? { ...PAGING, ...(!size && !shows && COUNT) } : {};
}

function parametersIn(options: OptionTable): Parameters {
  const parameters: Parameters = new Map();
  for (const [key, option] of optionsAt('http', options)) {
    parameters.set(option.parameter ?? flagOf(key).slice(2), { ...option, key });
    if (option.short) parameters.set(option.short, { ...option, key });
  }
  return parameters;
}

/** An unknown parameter is refused, since a misspelt filter would give a wrong answer. */
export function readParameters(route: string, given: URLSearchParams): Options {
  const known = PARAMETERS.get(route);
  if (!known)
    throw new Refusal('not_found', `there is no such question. There are ${[...PARAMETERS.keys()].join(', ')}`);
  const options: Options = {};
  for (const [name, value] of given) {
    const { key, type } =
      known.get(name) ?? wrongUsage(`"${name}" is not a parameter here. There are ${[...known.keys()].join(', ')}`);
    if (type === 'texts') {
      options[key] ??= [];
      (options[key] as string[]).push(value);
    } else options[key] = key in options ? wrongUsage(`"${name}" is given twice`) : readValue(name, type, value);
  }
  for (const [name, { key, required }] of known)
    if (required && !(key in options)) wrongUsage(`the parameter "${name}" is missing`);
  return options;
}

function readValue(name: string, type: Option['type'], value: string): Options[string] {
  if (type === 'flag' && /^(0|false|off|no)$/.test(value)) return false;
  if (type === 'flag') return /^(|1|true|on|yes)$/.test(value) || wrongUsage(`"${name}" needs true or false`);
  if (type === 'count') return /^\d{1,15}$/.test(value) ? Number(value) : wrongUsage(`"${name}" needs a whole number`);
  return value;
}
