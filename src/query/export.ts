import { firstSeenAt, namesOf } from '../store/read/name-page.js';
import { domainId } from '../store/read/names.js';
import { hostsFinder } from '../store/read/nameservers.js';
import type { Reader } from '../store/read/reader.js';
import { scanZones } from '../store/read/scan.js';
import { zonesWithNameservers } from './nameservers.js';
import { AS_OF, DOMAIN_COLUMNS, SCOPE } from './options.js';
import type { Paged, Question } from './question.js';
import { zonesInScope } from './scope.js';
import type { ExportedDomain, ExportOptions } from './types.js';

export const EXPORT: Question<ExportOptions> = {
  options: {
    ids: { type: 'flag', help: "add each domain's id" },
    nameservers: { type: 'flag', help: "add each domain's nameservers" },
    ...AS_OF,
    ...SCOPE,
  },
  answer: exportDomains,
  columns: (options) => [...DOMAIN_COLUMNS, ...addedColumns(options)],
  plain: (options) => ['domain', ...addedColumns(options)],
  key: () => ['zone', 'domain'],
  route: false,
};

function addedColumns({ ids, nameservers }: ExportOptions): string[] {
  return [...(ids ? ['id'] : []), ...(nameservers ? ['nameservers'] : [])];
}

function exportDomains(reader: Reader, options: ExportOptions & Paged): Generator<ExportedDomain> {
  return reader.answer(function* () {
    const { ids, nameservers, after } = options;
    const zones = zonesInScope(reader, options);
    if (nameservers) zonesWithNameservers(reader, options);
    const hostsOf = hostsFinder(reader);
    for (const page of scanZones(reader, zones, { after, numbers: nameservers ? 'both' : 'slot' })) {
      const { zone, slots = [], states = [] } = page;
      const names = namesOf(page);
      for (let i = 0; i < names.length; i++) {
        const row: ExportedDomain = { domain: names[i], zone: zone.name, first_seen: firstSeenAt(page, i) };
        if (ids) row.id = domainId(zone, slots[i]);
        if (nameservers) row.nameservers = zone.nameservers ? hostsOf(states[i]) : null;
        yield row;
      }
    }
  }, options.limit);
}
