// What is waiting or dead on each shard, and what to do with the dead.

import { ZoneloadError } from '../../shared/errors.js';
import { wrongUsage } from '../../shared/options.js';
import { formatNumber, plural } from '../../shared/text.js';
import { openCaller } from '../caller.js';
import { withBroker } from '../connection.js';
import { jsonBytes, parseObject } from '../json.js';
import type { Link } from '../link.js';
import { FULL_QUEUE_MS, RoomWait, Sender } from '../sender.js';
import { readShards } from '../shards.js';
import type { DeadJob, DeadJobsOptions, JobsOptions, ShardJobs, WorkerStatus } from '../types.js';
import { type DeadEntry, DeadQueue } from './dead-queue.js';
import { jobQueue, REQUEUED_HEADER, sendJobs, workerQueue } from './queues.js';

const ANSWER_MS = 5000;

/** A worker's answer. The broker does not count the jobs that it has handed over, which are `held`. */
export type StatusReply = WorkerStatus & { held: number };

/** Each shard's worker, and its jobs that are waiting or dead. Every job stays where it is. */
export function listJobs(options: JobsOptions): Promise<ShardJobs[]> {
  return inspect(options, async (link, sender, shards) => {
    await sender.untilAccepting();
    const listed: ShardJobs[] = [];
    // One at a time, since each needs a queue, and a host may allow few.
    for (const shard of shards) {
      const { state, worker, held } = await askWorker(sender, shard);
      const queue = await DeadQueue.open(link, shard);
      const { messageCount } = await sender.channel.checkQueue(jobQueue(shard));
      const dead = (await queue.list()).map(({ shown }) => shown);
      await queue.close();
      listed.push({ shard, state, worker, waiting: messageCount + held, dead });
    }
    return listed;
  });
}

/** Queues dead jobs again, the earliest day first, and resolves to them. `force` adds that option to each. */
export function retryJobs(options: DeadJobsOptions & { force?: boolean }): Promise<DeadJob[]> {
  return inspect(options, async (link, sender, shards) => {
    await sender.untilAccepting();
    const queues = await openAll(link, shards);
    const chosen = await choose(queues, options.ids);
    const queued = new Set<string>();
    const now = Date.now();
    const jobs = chosen.map(({ message: { content }, job, shown }, place) => ({
      queue: jobQueue(shown.shard),
      zone: job?.zone,
      content: job && options.force ? jsonBytes({ ...job, options: { ...job.options, force: true } }) : content,
      options: { messageId: shown.id, headers: { [REQUEUED_HEADER]: [now, place] } },
      onTaken: () => queued.add(keyOf(shown)),
    }));
    const outcome = (): string => `Queued ${formatNumber(queued.size)} of ${plural(jobs.length, 'dead job')}`;
    try {
      await sendJobs(sender, jobs, new RoomWait(link, FULL_QUEUE_MS, outcome));
    } finally {
      for (const queue of queues) await queue.remove(({ shown, wasListed }) => wasListed && queued.has(keyOf(shown)));
    }
    return chosen.map(({ shown }) => shown);
  });
}

/** Deletes dead jobs for good, and resolves to them. */
export function discardJobs(options: DeadJobsOptions): Promise<DeadJob[]> {
  const { ids } = options;
  return inspect(options, async (link, sender, shards) => {
    // Discarding all sends nothing, so it can help to end an alarm.
    if (ids) await sender.untilAccepting();
    const queues = await openAll(link, shards);
    if (ids) await choose(queues, ids);
    const removed: DeadJob[][] = [];
    for (const queue of queues) removed.push(await queue.remove(({ shown }) => ids?.includes(shown.id) ?? true));
    return removed.flat();
  });
}

/** The broker reads nothing more from a connection that has sent a message during an alarm, so that ends the work. */
async function inspect<Result>(
  options: JobsOptions,
  work: (link: Link, sender: Sender, shards: string[]) => Promise<Result>,
): Promise<Result> {
  const { shards: path, shard } = options;
  const { shards } = readShards(path);
  if (shard !== undefined && !shards.includes(shard)) wrongUsage(`${path} has no shard "${shard}"`);
  return withBroker({ ...options, name: 'jobs' }, async (link) => {
    link.onBlocked = (reason) =>
      link.drop(new ZoneloadError('storage', `the broker accepts no messages for now (${reason}). Try again later`));
    return work(link, await Sender.open(link), shard === undefined ? shards : [shard]);
  });
}

const keyOf = ({ shard, id }: DeadJob): string => `${shard} ${id}`;

async function openAll(link: Link, shards: string[]): Promise<DeadQueue[]> {
  const queues: DeadQueue[] = [];
  for (const shard of shards) queues.push(await DeadQueue.open(link, shard));
  return queues;
}

async function choose(queues: DeadQueue[], ids: readonly string[] | undefined): Promise<DeadEntry[]> {
  let all: DeadEntry[] = [];
  for (const queue of queues) all = all.concat(await queue.list());
  const missing = ids?.find((id) => !all.some(({ shown }) => shown.id === id));
  if (missing === undefined) return all.filter(({ shown }) => ids?.includes(shown.id) ?? true);
  for (const queue of queues) await queue.close();
  throw new ZoneloadError('input', `no dead job has the id "${missing}"`);
}

async function askWorker(
  sender: Sender,
  shard: string,
): Promise<Pick<ShardJobs, 'state' | 'worker'> & { held: number }> {
  const channel = await sender.link.channel();
  const { call, replyTo } = await openCaller(sender.link, channel);
  const answer = await call(workerQueue(shard), Buffer.alloc(0), ANSWER_MS);
  await channel.close();
  await sender.channel.deleteQueue(replyTo);
  const status = typeof answer === 'string' ? undefined : (parseObject(answer) as StatusReply | undefined);
  if (!status) return { state: answer === 'down' ? 'down' : 'silent', worker: null, held: 0 };
  const { held, ...worker } = status;
  return { state: 'up', worker, held };
}
