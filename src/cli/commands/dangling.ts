import { eachNameOnce } from '../answers.js';
import { showAnswer } from '../ask.js';
import type { Help } from '../command.js';
import { type QuestionFlags, questionFlags } from '../question-flags.js';
import { warn } from '../terminal.js';

const CAUTION =
  'absence from a zone does not prove a name free: a registered domain with no nameservers, or on hold, is absent too';

export const help: Help = {
  summary: 'list the domains with a nameserver whose own domain is gone',
  description:
    'List the domains with a nameserver whose own registered domain is absent from a zone that is loaded as a snapshot. ' +
    `Whoever registers that name can answer for them. But ${CAUTION}.`,
  group: 'Questions',
  examples: ['dangling', 'dangling --zone org --format csv'],
  options: questionFlags('dangling'),
};

export async function run(flags: QuestionFlags): Promise<void> {
  if ((await showAnswer('dangling', undefined, flags, { shows: eachNameOnce(flags) })) > 0) warn(CAUTION);
}
