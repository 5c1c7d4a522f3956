import { basename } from 'node:path';
import { countsOf } from '../load/tally.js';
import type { LoadedInput, LoadReport } from '../shared/report.js';
import { sum } from '../shared/sum.js';
import { byteSize, formatNumber, plural, printable } from '../shared/text.js';

/** From this many domains, a first load is worth the mention of `--strategy pages`. */
const LARGE_LOAD = 2_000_000;
const MAX_REJECTS_SHOWN = 10;
const RULES = {
  delegations: 'delegations (owners of NS records)',
  owners: 'owners (every owner name)',
  list: 'list',
};

export function* warningsOf({ inputs, rejected, passedOver = [] }: LoadReport): Generator<string> {
  for (const { source, reason } of passedOver)
    if (reason === 'unfinished download') yield `${source}: passed over, since its download has not finished`;
  yield* inputWarnings(inputs);
  let shown = 0;
  for (const input of inputs) {
    if (input.status === 'failed') continue;
    for (const { line, reason, text } of input.rejects.slice(0, MAX_REJECTS_SHOWN - shown)) {
      yield `${input.source}, line ${line}: skipped: ${reason}: ${text.length > 100 ? `${text.slice(0, 100)}…` : text}`;
      shown++;
    }
  }
  if (rejected > shown)
    yield `${plural(rejected - shown, 'more bad line')}. See them with: zoneload query 'SELECT * FROM rejects'`;
  for (const input of inputs) if (input.status === 'failed') yield input.error.message;
}

/** A warning that many inputs share, such as one about their date, is given once. */
function* inputWarnings(inputs: LoadReport['inputs']): Generator<string> {
  const sources = new Map<string, string[]>();
  for (const input of inputs) {
    for (const warning of input.status === 'failed' ? [] : input.warnings)
      sources.set(warning, [...(sources.get(warning) ?? []), input.source]);
  }
  for (const [warning, names] of sources) yield `${someOf(names, 3)}: ${warning}`;
}

export function someOf(names: string[], most: number): string {
  if (names.length <= most + 1) return names.join(', ');
  return `${names.slice(0, most).join(', ')} and ${formatNumber(names.length - most)} more`;
}

const KINDS = ['added', 'dropped', 'moved'] as const;

/** The sums, as "5 added", "2 dropped" and "0 moved". */
export function changesOf(counts: Record<(typeof KINDS)[number], number>[]): string[] {
  return KINDS.map((kind) => `${formatNumber(sum(counts, kind))} ${kind}`);
}

/** Empty if the only input failed: its error says it all. */
export function summaryOf(report: LoadReport): string {
  const good = report.inputs.filter((input) => input.status !== 'failed');
  // What an interrupted run had loaded belongs to this one. The files of earlier runs were not read at all.
  const loaded = good.filter((input) => input.status === 'done' || input.lines > 0);
  const failed = report.inputs.filter((input) => input.status === 'failed');
  const skipped = good.filter((input) => input.status === 'skipped').length;
  const already = `${plural(skipped, 'input')} had been loaded ${loaded.length === good.length ? 'before the interruption' : 'already'}`;
  if (loaded.length === 0)
    return skipped > 0 ? `${printable(`Nothing new was loaded into ${report.db}: ${already}`)}\n` : '';
  const distinct = (pick: (input: LoadedInput) => string[]): string[] => [...new Set(loaded.flatMap(pick))];
  const zones = distinct((input) => input.zones);
  const first = loaded.every((input) => input.baseline);
  const changes = changesOf(loaded).slice(0, sum(loaded, 'moved') > 0 ? 3 : 2);
  const added = sum(loaded, 'added');
  const domains = report.inputs.length === 1 ? loaded[0].domains : report.domains;
  const rules = distinct(({ rule, list }) => [RULES[rule] + (list ? ` (${list.description})` : '')]);
  const faults = `${plural(report.duplicates, 'duplicate')}, ${plural(report.rejected, 'bad line')}`;
  const rows = [
    [zones.length === 1 ? 'zone' : 'zones', someOf(zones, 5)],
    ['rule', `${rules.join(', ')}; ${distinct((input) => [input.mode]).join(', ')}`],
    ['lines', `${formatNumber(report.lines)} (${faults})`],
    ['domains', `${formatNumber(domains)} (${first ? 'first load' : changes.join(', ')})`],
    ['time', `${report.seconds.toFixed(2)} s, ${formatNumber(report.rowsPerSecond)} rows/s (${report.strategy})`],
    ['size', byteSize(report.databaseBytes)],
  ];
  const entries = new Map<string, number>();
  for (const [what, count] of loaded.flatMap(({ list }) => Object.entries(list?.passedOver ?? {})))
    entries.set(what, (entries.get(what) ?? 0) + count);
  if (entries.size > 0) rows.push(['entries', `passed over: ${countsOf([...entries])}`]);
  const beside = report.passedOver?.map(({ source }) => basename(source)) ?? [];
  if (beside.length > 0) rows.push(['files', `${plural(beside.length, 'file')} passed over: ${someOf(beside, 5)}`]);
  if (skipped > 0) rows.push([loaded.length === good.length ? 'resumed' : 'skipped', already]);
  for (const { source } of failed) rows.push(['failed', source]);
  const what =
    report.inputs.length === 1
      ? loaded[0].source
      : `${formatNumber(loaded.length)} of ${plural(report.inputs.length, 'input')}`;
  const lines = [`Loaded ${what} into ${report.db}`, ...rows.map(([name, value]) => `  ${name.padEnd(8)} ${value}`)];
  if (first && report.strategy !== 'pages' && added >= LARGE_LOAD && report.domains === added)
    lines.push('For a new database, --strategy pages is faster.');
  return `${lines.map(printable).join('\n')}\n`;
}
