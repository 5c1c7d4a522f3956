// Makes commander's program from the files in commands/. Only those that a command line needs are loaded.
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { printable } from '../shared/text.js';
import { type CommandFile, GROUPS } from './command.js';
import { addOptions } from './flags.js';
import { print } from './terminal.js';

const EXIT_STATUSES = 'Exit status: 0 done, 1 failed, 2 wrong usage, 3 lookup missed a name, 130 or 143 interrupted.';
const require = createRequire(import.meta.url);

/** bundle.js makes a file for each command. */
export function commandNames(): string[] {
  const files = readdirSync(new URL('../bundle', import.meta.url));
  return files.flatMap((file) => /^command-(.+)\.cjs$/.exec(file)?.[1] ?? []);
}

export function createProgram(setStatus: (status: number) => void, names: string[] = commandNames()): Command {
  const { version } = require('../../package.json');
  const program = new Command('zoneload')
    .description('Load DNS zone files into SQLite, and ask what is in them, what is new and what is gone.')
    .usage('<input...> [options]\n       zoneload <command> [options]')
    .version(version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print help')
    .helpCommand('help [command]', 'print the help of a command')
    .configureOutput({ writeOut: print, outputError: (text, write) => write(`zoneload: ${oneLine(text)}\n`) })
    .exitOverride();
  addExamples(program, ['com.txt.gz --db domains.db', 'czds/ --nameservers', 'search coffee', 'load --help']);
  program.addHelpText('after', `\n${EXIT_STATUSES}`);

  const files = names.map((name) => ({ name, ...(require(`../bundle/command-${name}.cjs`) as CommandFile) }));
  const rank = ({ name, help }: (typeof files)[number]): number => (name === 'load' ? -1 : GROUPS.indexOf(help.group));
  for (const { name, help, run } of files.sort((a, b) => rank(a) - rank(b))) {
    const { summary } = help;
    const command = program
      .command(`${name} ${help.arguments ?? ''}`.trim(), { isDefault: name === 'load' })
      .helpGroup(`${help.group}:`)
      .summary(summary)
      .description(help.description ?? `${summary[0].toUpperCase()}${summary.slice(1)}.`)
      .action(async (...args) => setStatus(Number((await run(...(args as never[]))) ?? 0)));
    addOptions(command, help.options ?? {});
    help.configure?.(command);
    addExamples(command, help.examples);
  }
  return program;
}

function oneLine(message: string): string {
  const lines = message.trim().split('\n');
  return printable(lines.join(' ').replace(/^error: /, ''));
}

function addExamples(command: Command, lines: string[]): void {
  command.addHelpText('after', `\nExamples:\n${lines.map((line) => `  zoneload ${line}`).join('\n')}`);
}
