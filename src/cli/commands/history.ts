import type { HistoryEvent } from '../../query/types.js';
import { lastLabel } from '../../zone/name.js';
import { showAnswer } from '../ask.js';
import { areFew, InvalidLines, validNames } from '../asked-names.js';
import type { Help } from '../command.js';
import { type QuestionFlags, questionFlags } from '../question-flags.js';
import { warn } from '../terminal.js';

export const help: Help = {
  arguments: '<name...>',
  summary: 'list all that has happened to names',
  description:
    'List all that has happened to names, the oldest first. With -, read them from stdin, one a line. ' +
    'A name from the first load of its zone begins with "baseline".',
  group: 'Questions',
  examples: ['history example.com', 'history - --format csv < names.txt'],
  options: questionFlags('history'),
};

export async function run(names: string[], flags: QuestionFlags): Promise<void> {
  const invalid = new InvalidLines();
  const about = new Set<string>();
  const asked = { ...flags, about, fewSeeks: areFew(names) };
  await showAnswer<HistoryEvent>('history', validNames(names, invalid), asked, {
    whole: true,
    sees: ({ zone }) => about.add(zone),
    async explain(source, count) {
      if (count > 0) return;
      for (const name of names) about.add(lastLabel(name.toLowerCase()));
      const which = names.length === 1 && names[0] !== '-' ? names[0] : 'any of these names';
      const { pruned } = await source.extent({ zone: flags.zone });
      warn(`nothing is known of ${which}${pruned ? `. The history before ${pruned} was pruned` : ''}`);
    },
  });
  invalid.report();
}
