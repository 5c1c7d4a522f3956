import type { JobsOptions, ShardJobs } from '../../broker/types.js';
import { wrongUsage } from '../../shared/options.js';
import { formatNumber, plural } from '../../shared/text.js';
import { printLines } from '../answers.js';
import type { Help } from '../command.js';
import { FLAGS } from '../flags.js';
import { formatRows, toJson } from '../formats.js';
import { print, warn } from '../terminal.js';

type Flags = JobsOptions & { retry?: boolean; discard?: boolean; force?: boolean; json?: boolean };

export const help: Help = {
  arguments: '[id...]',
  summary: 'show the workers, and the jobs that are waiting or dead',
  group: 'Sharing',
  examples: ['jobs --shards shards.json', 'jobs --shards shards.json --retry'],
  options: {
    shards: FLAGS.shards,
    amqp: FLAGS.amqp,
    shard: { value: 'name', help: 'only this shard' },
    retry: { help: 'submit the dead jobs again: those with these ids, or all' },
    force: { help: 'with --retry: load snapshots that a guard refused' },
    discard: { conflicts: ['retry'], help: 'delete the dead jobs: those with these ids, or all' },
    json: { help: 'print JSON' },
  },
};

export async function run(ids: string[], flags: Flags): Promise<void> {
  const { retry, discard, json } = flags;
  if (flags.force && !retry) wrongUsage('--force needs --retry');
  if (ids.length > 0 && !retry && !discard) wrongUsage("a job's id needs --retry or --discard");
  const { discardJobs, listJobs, retryJobs } = await import('../../broker/jobs/inspect.js');
  const options = { ...flags, ids: ids.length > 0 ? ids : undefined, onNotice: warn };
  if (retry || discard) {
    const jobs = await (retry ? retryJobs : discardJobs)(options);
    print(`${json ? toJson(jobs, 2) : `${retry ? 'Queued' : 'Discarded'} ${plural(jobs.length, 'dead job')}`}\n`);
  } else {
    const shards = await listJobs(options);
    printLines(json ? [toJson(shards, 2)] : report(shards));
  }
}

function* report(shards: ShardJobs[]): Generator<string> {
  const rows = shards.map(({ shard, state, worker, waiting, dead }) => {
    const where = worker && `${worker.host}:${worker.db}`;
    return [shard, state, waiting, dead.length, where, doing(worker)];
  });
  yield* formatRows('table', ['shard', 'worker', 'waiting', 'dead', 'database', 'doing'], rows);
  const dead = shards.flatMap((shard) => shard.dead);
  if (dead.length === 0) return;
  yield '\nDead jobs';
  const cells = dead.map(({ id, shard, zone, date, error }) => [id, shard, zone, date, error.message]);
  yield* formatRows('table', ['id', 'shard', 'zone', 'date', 'reason'], cells);
}

function doing(worker: ShardJobs['worker']): string {
  if (!worker) return '';
  const [first, ...others] = worker.loading;
  if (!first) return 'idle';
  const zones = `${first.zone}${others.length > 0 ? ` and ${formatNumber(others.length)} more` : ''}`;
  return worker.retrying === null ? `loading ${zones}` : `retrying ${zones}: ${worker.retrying}`;
}
