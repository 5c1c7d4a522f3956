// The names that a command is asked about, and what it says of those that it could not answer for.

import { readAskedName } from '../query/name-finder.js';
import { wrongUsage } from '../shared/options.js';
import { plural } from '../shared/text.js';
import { warn } from './terminal.js';
import { stdinLines } from './text-file.js';

const MAX_NAMED = 5;
const FEW = 10;

/** A count, with a few examples. */
export class Tally {
  count = 0;
  private readonly examples = new Set<string>();

  add(example: string): void {
    this.count++;
    if (this.examples.size <= MAX_NAMED) this.examples.add(example);
  }

  toString(): string {
    return [...this.examples].map((example, index) => (index < MAX_NAMED ? example : '…')).join(', ');
  }
}

export class InvalidLines extends Tally {
  override add(line: string): void {
    super.add(`"${line.slice(0, 80)}"`);
  }

  report(): void {
    if (this.count > 0) warn(`${plural(this.count, 'line')} held no domain name: ${this}`);
  }
}

/** Whether they are so few that SQLite's cache is of no use. */
export function areFew(names: string[]): boolean {
  return names.length <= FEW && !names.includes('-');
}

/** The arguments, with the lines of stdin in place of `-`. */
export function* askedNames(names: string[]): Generator<string> {
  for (const name of names) yield* name === '-' ? stdinLines() : [name];
}

/** The same, but an argument that is no name is an error, and such a line is left out and counted. */
export function* validNames(names: string[], invalid: InvalidLines): Generator<string> {
  const isValid = (name: string): boolean => readAskedName(name).domain !== undefined;
  const wrong = names.find((name) => !isValid(name));
  if (wrong !== undefined) wrongUsage(`"${wrong}" is not a domain name`);
  for (const name of askedNames(names)) {
    if (isValid(name)) yield name;
    else invalid.add(name);
  }
}
