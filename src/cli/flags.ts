// Makes flags from tables of options, and has those that several commands share.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_DB } from '../shared/defaults.js';
import { flagOf, type OptionSpecs } from '../shared/options.js';

const VALUES = { flag: undefined, count: 'n', text: 'text', day: 'YYYY-MM-DD', texts: 'text', file: 'file' };

export const SECONDS = { value: 'seconds', parse: seconds };

export const FLAGS = {
  db: { value: 'path', default: DEFAULT_DB, help: 'the database' },
  // The library reads `AMQP_URL` itself, so that no password can show up in the help as a default.
  amqp: { value: 'url', help: "the broker's address, amqp:// or amqps:// (default: $AMQP_URL)" },
  shards: { type: 'file', required: true, help: 'the file of shards' },
  json: { help: 'print the summary as JSON' },
  quiet: { help: 'print only warnings and errors' },
} satisfies OptionSpecs;

export function addOptions(command: Command, specs: OptionSpecs): void {
  for (const [name, spec] of Object.entries(specs)) {
    const { type = 'flag', value = VALUES[type], short, help } = spec;
    const argument = value ? ` ${value.startsWith('[') ? value : `<${value}>`}` : '';
    const option = new Option(`${short ? `-${short}, ` : ''}${flagOf(name)}${argument}`, help);
    // Left alone, commander would take `--no-records` for `records: false`, and not for `noRecords`.
    option.negate = false;
    if (type === 'texts') option.argParser((text, earlier: string[] = []) => [...earlier, text]);
    if (type === 'count' || spec.range) option.argParser(wholeNumber);
    if (spec.parse) option.argParser<unknown>(spec.parse);
    if (spec.choices) option.choices(spec.choices);
    if (spec.required) option.makeOptionMandatory();
    if (spec.hidden) option.hideHelp();
    command.addOption(option.default(spec.default).conflicts(spec.conflicts ?? []));
  }
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function seconds(text: string): number {
  if (!/^\d*\.?\d+$/.test(text)) throw new InvalidArgumentError('It must be a number of seconds.');
  return Number(text);
}

/** For a flag that may be given several times, each with values between commas. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((value) => value.trim())];
}
