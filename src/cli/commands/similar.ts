import { similar } from '../../query/similar.js';
import { type Flags, showNames, withReader } from '../answers.js';

export function run(name: string, flags: Flags): void {
  withReader(flags, (reader) => {
    showNames(similar(reader, name, { zone: flags.zone }), ['domain', 'kind', 'zone', 'first_seen'], 'domain', flags);
  });
}
