import { readFileSync } from 'node:fs';
import type { Submission, SubmitOptions } from '../../broker/types.js';
import { LOAD_OPTIONS } from '../../load/options.js';
import { orFail, ZoneloadError } from '../../shared/errors.js';
import { plural, printable } from '../../shared/text.js';
import type { Help } from '../command.js';
import { collect, FLAGS } from '../flags.js';
import { printReport, type ReportFlags } from '../formats.js';
import { loadFlags } from '../load-flags.js';
import { refuseFlagAsValue } from '../load-mistakes.js';
import { interruptibly, Status } from '../status.js';
import { summaryOf, warningsOf } from '../summary.js';
import { warn } from '../terminal.js';

type Flags = Omit<SubmitOptions, 'zone'> & { zone?: string[]; zones?: string } & ReportFlags;

export const help: Help = {
  arguments: '<source...>',
  summary: "queue loads for the shards' workers",
  description: "Queue a load on its zone's shard. A source is a path in the worker's inbox, a URL, or czds:ZONE.",
  group: 'Sharing',
  examples: [
    'submit com.txt.gz --zone com --date 2026-01-02 --shards shards.json --wait',
    'submit 2026-01-02/ --date 2026-01-02 --shards shards.json',
    'submit czds: --zones zones.txt --shards shards.json',
  ],
  options: {
    shards: FLAGS.shards,
    amqp: FLAGS.amqp,
    zone: {
      value: 'name',
      parse: collect,
      help: 'the zone that the source holds; several for a folder, or a source with {zone}',
    },
    zones: { type: 'file', help: 'the same, from a file with a zone on each line' },
    wait: { help: 'wait for the loads, and print their report' },
    ...loadFlags((name) => LOAD_OPTIONS[name].local),
  },
  configure: (command) => command.hook('preAction', refuseFlagAsValue),
};

export async function run(sources: string[], flags: Flags): Promise<number> {
  const { submit } = await import('../../broker/jobs/submit.js');
  const zone = [...(flags.zone ?? []), ...(flags.zones === undefined ? [] : readZones(flags.zones))];
  const submission = await interruptibly(
    () => 'Jobs that were queued will still be loaded. See them with: zoneload jobs',
    (signal) => submit(sources, { ...flags, zone, signal, onNotice: warn }),
  );
  const { jobs, unknown, report } = submission;
  for (const warning of report ? warningsOf(report) : []) warn(warning);
  for (const file of unknown) warn(`${file}: not queued, since nothing tells its zone. Submit it with --zone`);
  printReport(flags, { ...report, jobs, unknown }, describe(submission));
  return unknown.length > 0 || jobs.some((job) => job.status === 'dead') ? Status.failed : Status.done;
}

function describe({ jobs, report }: Submission): string {
  const lines = jobs
    .filter((job) => job.status === 'repeated')
    .map((job) => `Loaded ${job.source} on the shard ${job.shard}, whose worker stopped before it could report`);
  if (!report && jobs.length === 1)
    lines.push(`Queued ${jobs[0].zone} on the shard ${jobs[0].shard}, as job ${jobs[0].id}`);
  else if (!report) {
    for (const shard of new Set(jobs.map((job) => job.shard)))
      lines.push(`Queued ${plural(jobs.filter((job) => job.shard === shard).length, 'job')} on the shard ${shard}`);
  }
  return (report ? summaryOf(report) : '') + lines.map((line) => `${printable(line)}\n`).join('');
}

function readZones(path: string): string[] {
  const text = orFail('input', `cannot read ${path}`, () => readFileSync(path, 'utf8'));
  const zones = text.replace(/#.*/g, '').match(/[^\s,]+/g);
  if (!zones) throw new ZoneloadError('input', `${path} names no zone`);
  return zones;
}
