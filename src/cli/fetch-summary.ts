import type { FetchReport } from '../czds/types.js';
import { sum } from '../shared/sum.js';
import { byteSize, plural, printable } from '../shared/text.js';
import { someOf, summaryOf, warningsOf } from './summary.js';

const MAX_NAMED = 20;

/** Zones that failed for the same reason share a line. */
export function* fetchWarningsOf({ failures, warnings, load }: FetchReport): Generator<string> {
  const zonesOf = new Map<string, string[]>();
  for (const { zone, message, detail } of failures) {
    if (zone === null) yield message;
    else if (detail) zonesOf.set(detail, [...(zonesOf.get(detail) ?? []), zone]);
  }
  for (const [detail, zones] of zonesOf) yield `${zones.sort().join(', ')}: ${detail}`;
  if (load) yield* warningsOf(load);
  yield* warnings;
}

/** Empty if nothing was done: the errors say it all. */
export function fetchSummaryOf(
  { dir, files, failures, expired, load, removed, spared, seconds }: FetchReport,
  db?: string,
): string {
  if (files.length === 0 && !load && removed.length === 0) return '';
  const fresh = files.filter((file) => file.downloaded);
  const dates = files.map((file) => file.date).sort();
  const failed = [...new Set(failures.flatMap(({ zone }) => zone ?? []))];
  const rows: [name: string, value: string | false][] = [
    ['new', `${plural(fresh.length, 'file')}, ${byteSize(sum(fresh, 'bytes'))}`],
    ['had', files.length > fresh.length && plural(files.length - fresh.length, 'file')],
    ['dated', [...new Set([dates[0], dates.at(-1)])].join(' to ')],
    ['failed', someOf(failed.sort(), MAX_NAMED)],
    ['expired', expired.join(', ')],
    ['removed', removed.length > 0 && plural(removed.length, 'old file')],
    ['spared', spared.length > 0 && `${plural(spared.length, 'old file')} that the database does not hold`],
    ['time', `${seconds.toFixed(2)} s`],
  ];
  const lines = [
    `Fetched ${plural(files.length, 'zone')} into ${dir}`,
    ...rows.flatMap(([name, value]) => (value ? `  ${name.padEnd(8)} ${value}` : [])),
    ...(db !== undefined && !load && failures.length === 0 ? [`Nothing new to load into ${db}`] : []),
  ];
  return `${lines.map(printable).join('\n')}\n${load ? summaryOf(load) : ''}`;
}
