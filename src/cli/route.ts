// Decides which command a command line means. Any word that is no command is a file to load.

import { existsSync } from 'node:fs';
import { orUndefined } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import { commandNames, createProgram } from './program.js';
import { warn } from './terminal.js';

/** In the first release every other word was an input, and a released command line keeps its meaning. */
const FIRST_COMMANDS = 'load bench stats lookup search random similar ns changes export query'.split(' ');

/** `commands` are those that the program must know. */
export function route(args: string[]): { commands: string[]; args: string[] } {
  if (args[0] === '--version' || args[0] === '-V') return { commands: [], args };
  const commands = commandNames();
  const at = args[0] === '--db' ? 2 : args[0]?.startsWith('--db=') ? 1 : 0;
  const word = args[at] ?? '';
  if (commands.includes(word)) {
    if (FIRST_COMMANDS.includes(word) || !existsSync(word) || !isLoad(args))
      return { commands: [word], args: [word, ...args.toSpliced(at, 1)] };
    const cure = `Write ./${word} to say so, or run the command "${word}" from another folder`;
    warn(`"${word}" is a path here, so it is loaded. ${cure}`);
    return { commands: ['load'], args: ['load', ...args] };
  }
  refuseMistyped(word, commands);
  const mayShowHelp = ['', 'help', '--'].includes(word) || args.includes('--help') || args.includes('-h');
  return { commands: mayShowHelp ? commands : ['load'], args };
}

/** Whether every argument exists as a path, and every flag is a load's. */
function isLoad(args: string[]): boolean {
  const [load] = createProgram(() => {}, ['load']).commands;
  const parsed = orUndefined(() => load.configureOutput({ outputError() {} }).parseOptions(args));
  return parsed?.unknown.length === 0 && parsed.operands.every((operand) => operand === '-' || existsSync(operand));
}

function refuseMistyped(word: string, commands: string[]): void {
  if (!/^[a-z]+$/i.test(word) || word === 'help' || existsSync(word)) return;
  const near = (command: string): number => distance(word.toLowerCase(), command) / (command.length > 4 ? 2 : 1);
  const [best] = commands.filter((command) => near(command) <= 1).sort((a, b) => near(a) - near(b));
  if (best) wrongUsage(`"${word}" is not a command or a file. Did you mean "zoneload ${best}"?`);
}

/** The edits from one word to the other, a swap of neighbours being one, counted up to `most`. */
function distance(a: string, b: string, most = 3): number {
  if (a === b || most === 0) return 0;
  if (a[0] === b[0]) return distance(a.slice(1), b.slice(1), most);
  const without = (ofA: number, ofB: number): number => 1 + distance(a.slice(ofA), b.slice(ofB), most - 1);
  const isSwap = a[0] === b[1] && a[1] === b[0];
  return Math.min(without(1, 0), without(0, 1), without(1, 1), isSwap ? without(2, 2) : most);
}
