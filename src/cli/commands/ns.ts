import { domainsOn, topNameservers } from '../../query/nameservers.js';
import { type Flags, showNames, withReader } from '../answers.js';

export function run(host: string | undefined, flags: Flags): void {
  withReader(flags, (reader) => {
    if (host === undefined) showNames(topNameservers(reader, flags), ['nameserver', 'domains'], 'nameserver', flags);
    else
      showNames(
        domainsOn(reader, host, { zone: flags.zone }),
        ['domain', 'zone', 'first_seen', 'nameservers'],
        'domain',
        flags,
      );
  });
}
