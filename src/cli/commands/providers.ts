import { showAnswer } from '../ask.js';
import { explainLastLoads } from '../caveats.js';
import type { Help } from '../command.js';
import { type QuestionFlags, questionFlags } from '../question-flags.js';

export const help: Help = {
  summary: 'count the domains that each DNS provider gained and lost',
  description:
    "Count the domains that each provider gained and lost in each zone's last load, or in a span of days. " +
    'A provider is the registered domain of a nameserver. The greatest gain comes first, and the greatest loss last.',
  group: 'Questions',
  examples: ['providers --since latest', 'providers --since 2026-01-01 --until 2026-01-31 --format csv'],
  options: questionFlags('providers'),
};

export async function run(flags: QuestionFlags): Promise<void> {
  await showAnswer('providers', undefined, flags, explainLastLoads(flags));
}
