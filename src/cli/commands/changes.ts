import { wrongUsage } from '../../shared/options.js';
import { showAnswer } from '../ask.js';
import { explainLastLoads } from '../caveats.js';
import type { Help } from '../command.js';
import { type QuestionFlags, questionFlags, withText } from '../question-flags.js';

type ChangesFlags = QuestionFlags & { follow?: boolean; after?: string };

export const help: Help = {
  arguments: '[text]',
  summary: "list what each zone's last load added, dropped or moved",
  description:
    "List what each zone's last load added, dropped or moved, or the changes of a span of days. The text is as for search.",
  group: 'Questions',
  examples: [
    'changes --kind added --keyword bank',
    'changes --since 2026-01-01 --until 2026-01-31 --format csv',
    'changes --kind dropped --words words.txt',
    'changes --left example.net --nameservers',
    'changes --follow --kind added --format jsonl',
  ],
  options: {
    ...questionFlags('changes'),
    follow: { conflicts: ['until', 'count', 'shards'], help: 'print the changes of each new load as it finishes' },
    after: { value: 'cursor', conflicts: ['since'], help: 'with --follow, go on from this cursor' },
  },
};

export async function run(text: string | undefined, given: ChangesFlags): Promise<void> {
  const flags = withText(text, given);
  if (given.follow) return (await import('../follow.js')).followChanges(flags);
  if (given.after !== undefined) wrongUsage('--after needs --follow');
  await showAnswer('changes', undefined, flags, explainLastLoads(flags));
}
