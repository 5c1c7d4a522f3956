import type { Flags } from '../answers.js';
import { list } from './search.js';

export function run(flags: Flags): void {
  list('', flags, true);
}
