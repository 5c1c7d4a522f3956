// Judges every present name, for `watch --all`.

import { readApart } from '../../store/read/apart.js';
import { costOf, lastName, type NamePage, namesOf } from '../../store/read/name-page.js';
import { versionOf, zoneAtVersion } from '../../store/read/past.js';
import type { Reader } from '../../store/read/reader.js';
import { scanZones } from '../../store/read/scan.js';
import { scanFilter } from '../filter/scan-filter.js';
import { checkSelection, hostFilter, isOldEnough, needsNameservers } from '../filter/selection.js';
import { NameFinder } from '../name-finder.js';
import { zonesWithNameservers } from '../nameservers.js';
import type { Paged } from '../question.js';
import { sumOf } from '../rows.js';
import { zonesInScope } from '../scope.js';
import type { Lookup } from '../types.js';
import type { Judge, Judged } from './judge.js';
import type { Sighting, WatchOptions } from './types.js';

/** Scoring a large zone takes minutes, so it is done between transactions, and holds up no load. */
export function* judgePresent(
  reader: Reader,
  judge: Judge,
  options: WatchOptions & Paged,
): Generator<Judged<Sighting>> {
  checkSelection(options);
  const { narrowing, confirm } = scanFilter(options);
  const zones = reader.answerOnce(() => zonesInScope(reader, options));
  if (!options.isShard && needsNameservers(options)) reader.answerOnce(() => zonesWithNameservers(reader, options));
  const versions = zones.map(versionOf);
  const scan = (last?: NamePage): Generator<NamePage> => {
    const after = last ? { zone: last.zone.name, domain: lastName(last) } : options.after;
    return scanZones(reader, zonesInScope(reader, { versions }), { ...narrowing, after, numbers: 'none' });
  };
  const passes = hostFilter(options, (hosts: string[] | null) => hosts);
  const progress = { names: 0, totalNames: sumOf(zones, ({ domains }) => domains), done: false };
  try {
    for (const page of readApart(reader, scan, costOf)) {
      const { zone } = page;
      const found = new Map<string, ReturnType<Judge>>();
      for (const domain of [...confirm([page])].flatMap(namesOf)) {
        const matches = judge(domain, zone.name);
        if (matches.length > 0) found.set(domain, matches);
      }
      progress.names += page.count;
      options.onProgress?.({ ...progress });
      for (const { name: domain, first_seen, nameservers } of describe(reader, page, [...found.keys()])) {
        const date = first_seen as string;
        if (!passes(nameservers, nameservers) || !isOldEnough(options, date, zone.date as string)) continue;
        const name = { date, zone: zone.name, domain, load_id: zone.load_id, matches: found.get(domain) ?? [] };
        yield { ...name, ...(options.nameservers && { nameservers }), ...(options.firstSeen && { first_seen: date }) };
      }
    }
  } finally {
    options.onProgress?.({ ...progress, done: true });
  }
}

/** Few names match, so it is cheaper to seek those than to read the numbers of all. */
function describe(reader: Reader, { zone }: NamePage, names: string[]): Lookup[] {
  if (names.length === 0) return [];
  return reader.answerOnce(() => [...new NameFinder(reader, [zoneAtVersion(reader, versionOf(zone))]).lookUp(names)]);
}
