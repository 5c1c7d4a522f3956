import type { Help } from '../command.js';
import { showServed } from '../name-pages.js';
import { questionFlags } from '../question-flags.js';

export const help: Help = {
  arguments: '[host]',
  summary: 'list the domains on a nameserver or provider, or the top nameservers',
  group: 'Questions',
  examples: ['ns', 'ns ns1.example.net', 'ns example.net'],
  options: questionFlags('ns'),
};

export const run = showServed;
