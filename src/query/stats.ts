import type { ZoneView } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { scanZones } from '../store/read/scan.js';
import { firstLabelLength } from '../zone/name.js';
import { countByHost, mostUsed } from './nameservers.js';
import { AS_OF, type OptionTable, SCOPE } from './options.js';
import type { Paged, Question } from './question.js';
import { firstRows, sumOf } from './rows.js';
import { LAST_DAY, zonesInScope } from './scope.js';
import { HOST_COUNTS, HOSTS_SHOWN, LOADS_SHOWN, mergeStats } from './stats-merge.js';
import type { Stats, StatsOptions } from './types.js';

const LOAD_COLUMNS = 'id, source, status, date, lines, added, dropped, rejected, seconds';
const SIZE = 'SELECT page_count * page_size FROM pragma_page_count, pragma_page_size';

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
function stats(reader: Reader, options: StatsOptions & Paged): Stats {
  return reader.answerOnce(() => {
    const zones = zonesInScope(reader, options).sort((a, b) => b.domains - a.domains);
    const [which, value] =
      options.zone === undefined ? ['+date <= ?', options.asOf ?? LAST_DAY] : ['id = ?', zones[0].load_id];
    const loads = `SELECT ${LOAD_COLUMNS} FROM loads WHERE ${which} ORDER BY id DESC LIMIT ${LOADS_SHOWN}`;
    const result: Stats = {
      domains: sumOf(zones, ({ domains }) => domains),
      bytes: reader.prepare(SIZE).pluck().get() as number,
      zones: firstRows(zones, options.limit).map((zone) => ({
        zone: zone.name,
        domains: zone.domains,
        serial: zone.serial,
        date: zone.date as string,
        nameservers: zone.nameservers === 1,
        records: zone.records_base !== null,
      })),
      zoneCount: zones.length,
      loads: reader.prepare(loads).all(value) as Stats['loads'],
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
