// Prints long lists of names a page at a time. The result is what formatRows gives, without its work for each row.

import { DOMAIN_COLUMNS } from '../query/options.js';
import { firstSeenAt, type NamePage, namesOf } from '../query/search.js';
import { formatOf } from './answers.js';
import { showAnswer, withDatabase } from './ask.js';
import { type Format, formatRows } from './formats.js';
import { optionsOf, type QuestionFlags } from './question-flags.js';
import { print } from './terminal.js';

/** Stands for the name in a line that is formatted once for many names. No name has a capital letter. */
const PLACEHOLDER = 'NAME';
const NEEDS_QUOTING = /[^\w.\n-]|^-/m;

/** Shows what `search` or `export` finds, by the fastest way that the flags allow. */
export async function showNames(name: 'search' | 'export', flags: QuestionFlags): Promise<void> {
  const format = formatOf(flags);
  if (format === 'table' || needsRows(flags)) await showAnswer(name, undefined, flags, { whole: name === 'export' });
  else {
    const options = optionsOf(name, flags);
    await withDatabase(flags, (db) => printPages(db.namePages(options, format !== 'plain'), format));
  }
}

/** The same for `ns`, whose other formats have each domain's nameservers too. */
export async function showServed(host: string | undefined, flags: QuestionFlags): Promise<void> {
  if (host === undefined || formatOf(flags) !== 'plain' || needsRows(flags)) await showAnswer('ns', host, flags);
  else await withDatabase(flags, (db) => printPages(db.servedPages(host, optionsOf('ns', flags)), 'plain'));
}

function needsRows({ unicode, limit, shards, count }: QuestionFlags): boolean {
  return Boolean(unicode) || (limit ?? shards ?? count) !== undefined;
}

function printPages(pages: Iterable<NamePage>, format: Exclude<Format, 'table'>): void {
  const between = format === 'json' ? ',\n  ' : '\n';
  const opening = { plain: '', jsonl: '', csv: `${DOMAIN_COLUMNS}\n`, json: '[\n  ' }[format];
  let any = false;
  for (const page of pages) {
    const lines =
      format === 'plain' ? page.text.slice(0, -1) : linesOf(page, format === 'csv' ? 'csv' : 'jsonl', between);
    print((any ? between : opening) + lines);
    any = true;
  }
  if (format === 'json') print(any ? '\n]\n' : '[]\n');
  else print(any ? '\n' : opening);
}

function linesOf(page: NamePage, format: Format, between: string): string {
  const lineOf = (name: string, date: string): string =>
    formatRows(format, DOMAIN_COLUMNS, [[name, page.zone.name, date]]).pop() as string;
  const dateAt = (index: number): string => firstSeenAt(page, index);
  const names = namesOf(page);
  if (NEEDS_QUOTING.test(page.text)) return names.map((name, index) => lineOf(name, dateAt(index))).join(between);
  const runs: string[] = [];
  for (let start = 0, end = 0; start < names.length; start = end) {
    const date = dateAt(start);
    while (end < names.length && dateAt(end) === date) end++;
    const [before, after] = lineOf(PLACEHOLDER, date).split(PLACEHOLDER);
    runs.push(before + names.slice(start, end).join(after + between + before) + after);
  }
  return runs.join(between);
}
