import { changes } from '../../query/changes.js';
import type { ChangesOptions } from '../../query/types.js';
import { type Flags, showNames, withReader } from '../answers.js';

export function run(flags: Flags & ChangesOptions): void {
  withReader(flags, (reader) => {
    showNames(
      changes(reader, { ...flags, limit: undefined }),
      ['date', 'zone', 'domain', 'change', 'load_id'],
      'domain',
      flags,
    );
  });
}
