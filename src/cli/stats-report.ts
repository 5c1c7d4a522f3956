// The reports that `stats` prints as tables, some with bars beside their numbers.

import type { Day, Stats } from '../query/types.js';
import type { Cell } from '../shared/cells.js';
import { byteSize, plural, printable } from '../shared/text.js';
import { cellsOf } from './answers.js';
import { bar, formatRows } from './formats.js';
import { widthOf } from './table.js';
import { stdoutIsTerminal, terminalWidth } from './terminal.js';

const [BAR_WIDTH, DAY_BAR_WIDTH] = [40, 16];
const DAY_BARS = ['+added', '-dropped'];
/** Longer labels share one bar. */
const MAX_CHARTED = 30;
export const ZONE_COLUMNS = ['zone', 'domains', 'serial', 'date', 'nameservers', 'records'];

type Counts = [label: string, domains: number][];

export function* report(result: Stats, title: string): Generator<string> {
  const { domains, zones, zoneCount, loads, detail } = result;
  yield `${printable(title)}: ${plural(domains, 'domain')} in ${plural(zoneCount, 'zone')}, ${byteSize(result.bytes)}\n`;
  const inWords = (cell: Cell): Cell => (typeof cell === 'boolean' ? (cell ? 'kept' : '') : cell);
  const rows = zones.map((zone) => cellsOf(zone, ZONE_COLUMNS).map(inWords));
  yield* formatRows('table', ZONE_COLUMNS, rows);
  if (zones.length < zoneCount) yield `Cut off after ${plural(zones.length, 'zone')}. Use --limit for more.`;
  if (loads.length > 0)
    yield* ['\nRecent loads', ...formatRows('table', Object.keys(loads[0]), loads.map(Object.values))];
  if (!detail) return;
  const short = detail.lengths.filter(({ length }) => length < MAX_CHARTED);
  const lengths: Counts = short.map((row) => [String(row.length), row.domains]);
  const long = domains - short.reduce((sum, row) => sum + row.domains, 0);
  if (long > 0) lengths.push([`${MAX_CHARTED}+`, long]);
  yield* chart('Length of the first label', 'length', lengths, domains);
  const kinds = { ASCII: domains - detail.idn, 'IDN (xn--)': detail.idn };
  yield* chart('International names', 'kind', Object.entries(kinds), domains);
  const hosts: Counts | undefined = detail.nameservers?.map((row) => [row.nameserver, row.domains]);
  if (hosts) yield* chart('Top nameservers', 'nameserver', hosts, domains);
  else yield '\nThe top nameservers need a load with --nameservers.';
}

/** On a terminal with room for them, each day's additions and drops are drawn too, to one scale. */
export function dayTable(columns: string[], days: Day[]): string[] {
  const rows = days.map((day) => cellsOf(day, columns));
  const width = Math.min(DAY_BAR_WIDTH, Math.floor((barRoom(columns, rows) - 2) / 2));
  if (!stdoutIsTerminal || width < DAY_BARS[1].length) return formatRows('table', columns, rows);
  const most = days.reduce((count, { added, dropped }) => Math.max(count, added, dropped), 1);
  for (const [at, day] of days.entries()) rows[at].push(bar(day.added / most, width), bar(day.dropped / most, width));
  return formatRows('table', [...columns, ...DAY_BARS], rows);
}

function chart(title: string, heading: string, counts: Counts, total: number): string[] {
  const most = Math.max(1, ...counts.map(([, count]) => count));
  const share = (count: number): string => `${((100 * count) / Math.max(1, total)).toFixed(1)}%`.padStart(6);
  const columns = [heading, 'domains', 'share'];
  const rows = counts.map(([label, count]): Cell[] => [label, count, share(count)]);
  const width = Math.min(BAR_WIDTH, barRoom(columns, rows));
  for (const [at, [, count]] of counts.entries()) rows[at].push(width > 0 ? bar(count / most, width) : '');
  return [`\n${title}`, ...formatRows('table', [...columns, ''], rows)];
}

/** How wide one more column of this table could be. */
function barRoom(columns: string[], rows: Cell[][]): number {
  const [, rule] = formatRows('table', columns, rows);
  return Math.max(0, terminalWidth() - widthOf(rule) - 2);
}
