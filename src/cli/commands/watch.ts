import { QUESTIONS } from '../../query/database.js';
import { NAME_FILTERS } from '../../query/filter/filters.js';
import { watchNames } from '../../query/watch/list.js';
import type { Sighting, WatchOptions } from '../../query/watch/types.js';
import { wrongUsage } from '../../shared/options.js';
import { eachNameOnce, showObjects } from '../answers.js';
import { columnsOf, showAnswer } from '../ask.js';
import { InvalidLines } from '../asked-names.js';
import { explainLastLoads } from '../caveats.js';
import type { Help } from '../command.js';
import { showWatchProgress } from '../progress.js';
import { optionsOf, type QuestionFlags, questionFlags } from '../question-flags.js';
import { readLines } from '../text-file.js';

type WatchFlags = QuestionFlags & Pick<WatchOptions, 'all' | 'rank'> & { names?: string; quiet?: boolean };

/** The options that need no database. */
const OF_LISTS = ['rank', 'minScore', 'limit', ...Object.keys(NAME_FILTERS)];
const conflicts = [...Object.keys(QUESTIONS.watch.options).filter((name) => !OF_LISTS.includes(name)), 'shards'];

export const help: Help = {
  arguments: '<file>',
  summary: 'list the names that hold or imitate a brand',
  description:
    "List the names that each zone's last load added, and that hold or imitate a brand. The file, or stdin for -, has " +
    'a brand or a domain on each line, and # comments. A match is reported if the brand explains the name better than ' +
    'ordinary words or chance do.',
  group: 'Questions',
  examples: [
    'watch brands.txt --since latest --rank --exclude @ours.txt',
    'watch brands.txt --all --format csv',
    'watch brands.txt --names new-domains.txt',
    'watch brands.txt --left parked.example --nameservers',
  ],
  options: {
    ...questionFlags('watch'),
    names: { type: 'file', conflicts, help: 'judge the names in this list, or in stdin for -, with no database' },
    quiet: { help: 'show no progress' },
  },
};

export async function run(file: string, flags: WatchFlags): Promise<void> {
  if (file === '-' && flags.names === '-') wrongUsage('stdin can hold the brands or the names, not both');
  const brands = readLines(file);
  if (flags.names !== undefined) return showList(brands, readLines(flags.names), flags);
  const more = flags.all ? { onProgress: flags.quiet ? undefined : showWatchProgress() } : undefined;
  await showAnswer<Sighting>('watch', brands, flags, {
    shows: eachNameOnce(flags),
    ...(more ? { more } : explainLastLoads(flags)),
  });
}

async function showList(brands: string[], names: string[], flags: WatchFlags): Promise<void> {
  const invalid = new InvalidLines();
  const options = { ...optionsOf('watch', flags), limit: undefined, onInvalid: (line: string) => invalid.add(line) };
  const columns = columnsOf('watch', options, flags).filter((column) => !['date', 'zone', 'load_id'].includes(column));
  await showObjects(watchNames(brands, names, options), { columns, shows: eachNameOnce(flags) }, flags);
  invalid.report();
}
