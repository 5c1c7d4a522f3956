import { writeFileSync } from 'node:fs';
import { dailyChart } from '../../query/daily-chart.js';
import type { Stats } from '../../query/types.js';
import { orFail } from '../../shared/errors.js';
import { wrongUsage } from '../../shared/options.js';
import { toUnicode } from '../../shared/text.js';
import { printLines, showObjects } from '../answers.js';
import { columnsOf, withSource } from '../ask.js';
import type { Help } from '../command.js';
import { toJson } from '../formats.js';
import { type QuestionFlags, questionFlags } from '../question-flags.js';
import { dayTable, report, ZONE_COLUMNS } from '../stats-report.js';

type StatsFlags = QuestionFlags & { detail?: boolean; daily?: boolean; chart?: string };

/** Without --limit, the table has the largest zones. */
const ZONES_SHOWN = 20;

export const help: Help = {
  summary: "show the zones, their counts, recent loads and the size, or each day's changes",
  group: 'Questions',
  examples: ['stats', 'stats --detail --zone com', 'stats --as-of 2026-01-01', 'stats --daily --chart days.svg'],
  options: {
    daily: { help: "show each day's added, dropped, moved and total instead; --limit keeps the latest days" },
    chart: { type: 'file', help: 'draw the days as SVG too' },
    ...questionFlags('stats', 'daily'),
  },
};

/** A report, not a list of names, so it is a table in a pipe too. `plain`, `csv` and `jsonl` have a row for each zone. */
export async function run(flags: StatsFlags): Promise<void> {
  const { zone, asOf, detail, since, until = asOf, format = 'table' } = flags;
  if ((flags.daily ?? flags.chart ?? since ?? flags.until) === undefined) {
    const options = { zone, asOf, detail, limit: flags.limit ?? (format === 'table' ? ZONES_SHOWN : undefined) };
    return withSource(flags, async (source) => showStats(await source.stats(options), flags));
  }
  if (detail) wrongUsage('--detail is of one state, so it cannot go with the days');
  if (asOf !== undefined && until !== asOf) wrongUsage('give --as-of or --until, not both');
  await withSource({ ...flags, showsTotals: true }, async (source) => {
    // A day that cannot be asked is an error here too.
    if (asOf !== undefined) await source.stats({ zone, asOf });
    const days = await source.daily({ zone, since, until, limit: flags.limit });
    if (flags.chart !== undefined) writeChart(flags.chart, dailyChart(days, zone));
    const columns = columnsOf('daily', {}, flags);
    if (format === 'table') printLines(dayTable(columns, days));
    else await showObjects(days, { columns }, flags);
  });
}

async function showStats(result: Stats, flags: StatsFlags): Promise<void> {
  const { format = 'table', asOf, shards: db = flags.db } = flags;
  if (flags.unicode) {
    for (const zone of result.zones) zone.zone = toUnicode(zone.zone);
    for (const host of result.detail?.nameservers ?? []) host.nameserver = toUnicode(host.nameserver);
  }
  if (format === 'json') printLines([toJson(result, 2)]);
  else if (format === 'table') printLines(report(result, asOf === undefined ? db : `${db} as of ${asOf}`));
  else await showObjects(result.zones, { columns: ZONE_COLUMNS }, flags);
}

function writeChart(path: string, svg: string): void {
  // A slip such as `--chart domains.db` must not cost a file.
  if (!/\.svg$/i.test(path)) wrongUsage(`--chart needs a file name that ends in .svg, not "${path}"`);
  orFail('storage', `cannot write ${path}`, () => writeFileSync(path, svg));
}
