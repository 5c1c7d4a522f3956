import type { Problem, StatusOptions } from '../../query/types.js';
import { printable, toUnicode } from '../../shared/text.js';
import { cellsOf, formatOf, printLines, showRows } from '../answers.js';
import { columnsOf, withSource } from '../ask.js';
import type { Help } from '../command.js';
import { type QuestionFlags, questionFlags } from '../question-flags.js';
import { Status } from '../status.js';
import { unlessGone, warn } from '../terminal.js';

export const help: Help = {
  summary: 'list the zones in trouble, each with its reason and cure',
  description:
    'List each zone whose last load failed or is unfinished, that has fallen behind, or that fetch could not get, ' +
    'and inputs that failed before their zone was known. The exit status is 3 if there is any.',
  group: 'Questions',
  examples: ['status', 'status --max-age 1 --format table'],
  options: questionFlags('status'),
};

export async function run(flags: QuestionFlags & StatusOptions): Promise<number> {
  const { zone, maxAge } = flags;
  const problems = await withSource({ ...flags, about: [] }, (source) => source.status({ zone, maxAge }));
  unlessGone(() => show(problems, flags));
  return problems.length > 0 ? Status.missed : Status.done;
}

function show(problems: Problem[], flags: QuestionFlags): void {
  const format = formatOf(flags);
  if (format === 'table') {
    const lines = problems.slice(0, flags.limit).flatMap(paragraph);
    if (problems.length === 0) lines.push('No zone is in trouble.');
    printLines(lines.map((line) => printable(flags.unicode ? toUnicode(line) : line)));
    return;
  }
  const shows = ({ zone }: Problem): boolean => zone !== null || format !== 'plain';
  const columns = columnsOf('status', {}, flags);
  const rows = problems.filter(shows).map((problem) => cellsOf(problem, columns));
  showRows(columns, rows, flags, true);
  for (const problem of problems) if (!shows(problem)) warn(`${withInput(problem)}. ${problem.cure}`);
}

/** Reasons and cures are too long for columns. */
function paragraph(row: Problem): string[] {
  const stored = row.date === null ? '' : `, stored as of ${row.date}`;
  return [`${row.zone ?? row.source}: ${row.problem}${stored}`, `  reason  ${withInput(row)}`, `  cure    ${row.cure}`];
}

function withInput({ source, reason }: Problem): string {
  return source === null || reason.startsWith(source) ? reason : `${source}: ${reason}`;
}
