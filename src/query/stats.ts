import type { ZoneView } from '../store/read/past.js';
import { checkCount, type Reader } from '../store/read/reader.js';
import { scanZones } from '../store/read/scan.js';
import { firstLabelLength } from '../zone/name.js';
import { countByHost, mostUsed } from './nameservers.js';
import { AS_OF, type OptionTable, SCOPE } from './options.js';
import type { Question } from './question.js';
import { LAST_DAY, type Versioned, zonesInScope } from './scope.js';
import { HOST_COUNTS, HOSTS_SHOWN, LOADS_SHOWN, mergeStats } from './stats-merge.js';
import type { Stats, StatsOptions } from './types.js';

const LOAD_COLUMNS = 'id, source, status, date, lines, added, dropped, rejected, seconds';

const OPTIONS: OptionTable = {
  detail: { type: 'flag', label: 'Details', help: 'also chart name lengths, the IDN share and the top nameservers' },
  ...AS_OF,
  ...SCOPE,
};

export const STATS: Question<StatsOptions> = {
  options: OPTIONS,
  answer: stats,
  scans: 'detail',
  shards: { requests: { stats: { options: OPTIONS, answer: stats }, hosts: HOST_COUNTS }, whole: mergeStats },
};

/** Without `detail` it reads only counts that the loads have kept. */
function stats(reader: Reader, options: StatsOptions & Versioned): Stats {
  return reader.answerOnce(() => {
    const zones = zonesInScope(reader, options).sort((a, b) => b.domains - a.domains);
    const loads =
      options.zone === undefined
        ? reader
            .prepare(`SELECT ${LOAD_COLUMNS} FROM loads WHERE +date <= ? ORDER BY id DESC LIMIT ${LOADS_SHOWN}`)
            .all(options.asOf ?? LAST_DAY)
        : reader.prepare(`SELECT ${LOAD_COLUMNS} FROM loads WHERE id = ?`).all(zones[0].load_id);
    const result: Stats = {
      domains: zones.reduce((sum, zone) => sum + zone.domains, 0),
      bytes: reader
        .prepare('SELECT page_count * page_size FROM pragma_page_count, pragma_page_size')
        .pluck()
        .get() as number,
      zones: zones.slice(0, checkCount('--limit', options.limit ?? zones.length)).map((zone) => ({
        zone: zone.name,
        domains: zone.domains,
        serial: zone.serial,
        date: zone.date as string,
        nameservers: zone.nameservers === 1,
        records: zone.records_base !== null,
      })),
      zoneCount: zones.length,
      loads: loads as Stats['loads'],
    };
    if (options.detail) result.detail = detail(reader, zones);
    return result;
  });
}

function detail(reader: Reader, zones: ZoneView[]): Stats['detail'] {
  const served = zones.filter((zone) => zone.nameservers);
  const byLength: number[] = [];
  let idn = 0;
  for (const { text } of scanZones(reader, zones, { numbers: 'none' })) {
    for (let start = 0, end = 0; start < text.length; start = end + 1) {
      end = text.indexOf('\n', start);
      const name = text.slice(start, end);
      const length = firstLabelLength(name);
      byLength[length] = (byLength[length] ?? 0) + 1;
      if (name.startsWith('xn--')) idn++;
    }
  }
  return {
    lengths: byLength.flatMap((domains, length) => ({ length, domains })),
    idn,
    nameservers: served.length > 0 ? mostUsed(countByHost(reader, served), HOSTS_SHOWN) : null,
  };
}
