// What the commands that repair share: saying what will be done, and asking first.

import { createInterface } from 'node:readline';
import { isatty } from 'node:tty';
import type { RepairOptions, RepairReport } from '../index.js';
import { ZoneloadError } from '../shared/errors.js';
import { plural, printable, shellWord } from '../shared/text.js';
import { FLAGS } from './flags.js';
import { toJson } from './formats.js';
import { interruptibly, Status } from './status.js';
import { print, ReaderGone, stderrIsTerminal, tell, warn } from './terminal.js';

const MAX_WARNINGS = 4;

/** The flags of a repair with these options. */
export type RepairFlags<Options> = Options & { yes?: boolean; json?: boolean };

export const REPAIR_FLAGS = {
  db: FLAGS.db,
  yes: { help: 'do not ask first' },
  dryRun: { help: 'only tell what would be done' },
  json: { help: 'print the report as JSON' },
};

/** `describe` gives what the repair does, as lines in the imperative, and `advise` what to add once it is done. */
export async function runRepair<Options, Report extends RepairReport>(
  repair: (options: Options & RepairOptions<Report>) => Promise<Report>,
  { yes, json, ...options }: RepairFlags<Options>,
  describe: (report: Report) => string[],
  advise?: (report: Report) => string,
): Promise<number> {
  const say = (line: string): void => (json ? tell(printable(line)) : print(`${printable(line)}\n`));
  const show = (report: Report): void => {
    for (const line of describe(report)) say(line);
    // The last one is always shown, since it may tell of an unfinished load.
    const others = [...report.warnings];
    const hidden = others.splice(MAX_WARNINGS, Math.max(0, others.length - MAX_WARNINGS - 1)).length;
    for (const warning of others) warn(warning);
    if (hidden > 0) warn(`${plural(hidden, 'more warning')}, which --json lists`);
  };
  let asked = false;
  const advice = (): string => 'Readers see all of the repair or none of it. "zoneload stats" shows which';
  const report = await interruptibly(advice, (signal) => {
    const confirm = (plan: Report): Promise<boolean> | boolean => {
      asked = true;
      show(plan);
      return yes ?? ask(signal);
    };
    return repair({ ...(options as Options), confirm, signal, onNotice: warn });
  }).catch((error) => {
    if (error instanceof ReaderGone)
      throw new ZoneloadError('aborted', 'nothing was done, since the plan could not be shown');
    throw error;
  });
  if (!asked) show(report);
  const declined = asked && !report.done;
  if (json) print(`${toJson(report, 2)}\n`);
  else say(report.done ? `Done.${advise?.(report) ?? ''}` : 'Nothing was changed.');
  return declined ? Status.failed : Status.done;
}

/** How to shrink the file, since SQLite keeps freed pages for later loads. */
export function spaceAdvice({ db }: RepairReport): string {
  return ` Later loads use the freed space. To give it back to the disk, run: sqlite3 ${shellWord(db)} VACUUM`;
}

function ask(signal: AbortSignal): Promise<boolean> {
  if (!isatty(0) || !stderrIsTerminal) throw new ZoneloadError('usage', 'nothing was changed. Add --yes to go ahead');
  const lines = createInterface({ input: process.stdin, terminal: false });
  process.stderr.write('Go ahead? [y/N] ');
  return new Promise<boolean>((resolve, reject) => {
    lines.on('line', (answer) => resolve(/^y(es)?$/i.test(answer.trim()))).on('close', () => resolve(false));
    signal.addEventListener('abort', () => reject(signal.reason));
  }).finally(() => lines.close());
}
