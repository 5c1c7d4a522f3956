import { countMatches, search, searchPages } from '../../query/search.js';
import type { SearchOptions } from '../../query/types.js';
import { type Flags, printPages, printsPages, showNames, showRows, withReader } from '../answers.js';

type SearchFlags = Flags & SearchOptions & { count?: boolean };

export function run(text: string, flags: SearchFlags): void {
  if (!flags.count) list(text, flags, false);
  else {
    const count = withReader(flags, (reader) => countMatches(reader, text, flags));
    showRows(['count'], [[count]], { ...flags, format: flags.format ?? 'plain', limit: undefined });
  }
}

export function list(text: string, flags: SearchFlags, whole: boolean): void {
  withReader(flags, (reader) => {
    if (printsPages(flags)) printPages(reader.answer(() => searchPages(reader, text, flags, 'none')));
    else
      showNames(
        search(reader, text, { ...flags, limit: undefined }),
        ['domain', 'zone', 'first_seen'],
        'domain',
        flags,
        whole,
      );
  });
}
