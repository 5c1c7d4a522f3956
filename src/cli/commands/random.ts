import { random } from '../../query/random.js';
import { type Flags, showNames, withReader } from '../answers.js';

export function run(flags: Flags & { number?: number; seed?: string }): void {
  const count = Math.min(flags.number ?? flags.limit ?? 1, flags.limit ?? Number.POSITIVE_INFINITY);
  withReader(flags, (reader) =>
    showNames(random(reader, count, flags), ['domain', 'zone', 'first_seen'], 'domain', flags, true),
  );
}
