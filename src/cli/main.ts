// The one place that turns errors into exit statuses.
import { existsSync } from 'node:fs';
import { CommanderError } from 'commander';
import { messageOf, ZoneloadError } from '../errors.js';
import { createProgram } from './program.js';
import { Interrupted, Status } from './status.js';
import { ReaderGone, warn } from './terminal.js';

export async function main(args: string[]): Promise<number> {
  let status: number = Status.done;
  const program = createProgram((result) => (status = result));
  try {
    if (args.length === 0) program.help({ error: true });
    const commands = program.commands.map((command) => command.name());
    await program.parseAsync(commandFirst(args, commands), { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Status.done : Status.usage;
    if (error instanceof ReaderGone) return Status.done;
    warn(messageOf(error));
    if (error instanceof Interrupted) return error.status;
    return error instanceof ZoneloadError && error.code === 'usage' ? Status.usage : Status.failed;
  }
}

/** Any word that is no command is a file to load, so a mistyped command has to be caught here. */
function commandFirst(args: string[], commands: string[]): string[] {
  const at = args[0] === '--db' ? 2 : args[0].startsWith('--db=') ? 1 : 0;
  const word = args[at] ?? '';
  if (commands.includes(word)) return [word, ...args.toSpliced(at, 1)];
  if (!/^[a-z]+$/i.test(word) || word === 'help' || existsSync(word)) return args;
  const near = (command: string): number => distance(word.toLowerCase(), command) / (command.length > 4 ? 2 : 1);
  const [best] = commands.filter((command) => near(command) <= 1).sort((a, b) => near(a) - near(b));
  if (best) throw new ZoneloadError('usage', `"${word}" is not a command or a file. Did you mean "zoneload ${best}"?`);
  return args;
}

/** The edits from one word to the other, a swap of neighbours being one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    rows.push([i]);
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        replaced,
        swapped ? rows[i - 2][j - 2] + 1 : replaced,
      );
    }
  }
  return rows[a.length][b.length];
}
