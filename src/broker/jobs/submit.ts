import { randomUUID } from 'node:crypto';
import type { Message } from 'amqplib';
import { checkOptions } from '../../load/settings.js';
import type { LoadOptions } from '../../load/types.js';
import { DEFAULT_STRATEGY, type StrategyName } from '../../shared/defaults.js';
import { wrongUsage } from '../../shared/options.js';
import type { LoadReport } from '../../shared/report.js';
import { sum } from '../../shared/sum.js';
import { formatNumber, plural } from '../../shared/text.js';
import { unlessAborted } from '../../shared/waiting.js';
import { brokerAddress } from '../address.js';
import { stayConnected } from '../connection.js';
import { jsonBytes, parseObject } from '../json.js';
import type { Link } from '../link.js';
import { FULL_QUEUE_MS, RoomWait, Sender } from '../sender.js';
import { readShards } from '../shards.js';
import type { Submission, SubmitOptions, SubmittedJob } from '../types.js';
import { JOB_VERSION, type Job, jobOptions, type Reply, shownSource } from './job.js';
import { placeZones } from './placing.js';
import { declareQueues, jobQueue, QUORUM, REPLY_PREFIX, sendJobs } from './queues.js';
import { findSources } from './sources.js';

/** How long a lost broker is waited for, unless the jobs are. */
const GIVE_UP_MS = 60_000;
/** Outcomes lie in a replicated queue, so that none is lost while the broker, a node or this connection is. */
const OUTCOME_QUEUE = { durable: true, expires: 3_600_000, arguments: QUORUM };
const OUTCOME_PREFETCH = 200;

/**
 * Queues a load for each source on its zone's shard, whether or not a worker is up, and resolves once the broker has
 * them safe. A job that dies does not reject the call: look at its `status`.
 */
export async function submit(sources: string | readonly string[], options: SubmitOptions): Promise<Submission> {
  const started = performance.now();
  await checkSubmission(options);
  const found = await findSources([sources].flat(), options);
  const shared = { version: JOB_VERSION, options: jobOptions(options) } as const;
  const now = Date.now();
  const jobs = found.sources.map(
    (source, place): Job => ({ ...shared, id: randomUUID(), ...source, submitted: [now, place] }),
  );
  const { wait, strategy = DEFAULT_STRATEGY } = options;
  const replyTo = wait ? REPLY_PREFIX + randomUUID() : undefined;
  const replies = new Map<string, Reply>();
  const queued = new Set<string>();
  const giveUpMs = wait ? undefined : GIVE_UP_MS;
  const [shardOf] = await stayConnected({ ...options, name: 'submit', giveUpMs }, async (link) => {
    if (replyTo) await (await link.channel()).assertQueue(replyTo, OUTCOME_QUEUE);
    return Promise.all([
      enqueue(link, jobs, queued, replyTo, options),
      replyTo && collect(link, replyTo, jobs, replies),
    ]);
  });
  const submitted = jobs.map(({ id, zone, source }): SubmittedJob => {
    return { id, shard: shardOf(zone), zone, source: shownSource(source), status: replies.get(id)?.status ?? 'queued' };
  });
  const seconds = Math.round(performance.now() - started) / 1000;
  return {
    jobs: submitted,
    unknown: found.unknown,
    ...(wait && { report: joinReports(submitted, replies, strategy, seconds) }),
  };
}

async function checkSubmission(options: SubmitOptions & LoadOptions): Promise<void> {
  if (typeof options.shards !== 'string') wrongUsage('give the file of shards with --shards');
  if (options.allowInclude) wrongUsage('a job cannot turn on $INCLUDE');
  if (options.db !== undefined || options.tempDir !== undefined)
    wrongUsage("a job cannot choose --db or --temp-dir: they are the worker's");
  brokerAddress(options.amqp);
  await checkOptions({ ...jobOptions(options), date: options.date });
  readShards(options.shards);
}

/** Sends the jobs that are not yet `queued`. One whose confirm was lost is sent again, and its id keeps it from loading twice. */
async function enqueue(
  link: Link,
  jobs: Job[],
  queued: Set<string>,
  replyTo: string | undefined,
  options: SubmitOptions,
): Promise<(zone: string) => string> {
  const zones = jobs.map((job) => job.zone);
  const placed = await placeZones(options.shards, zones, options.signal);
  const shardOf = (zone: string): string => placed.get(zone) as string;
  const left = jobs.filter((job) => !queued.has(job.id));
  const sender = await Sender.open(link);
  for (const shard of new Set(left.map((job) => shardOf(job.zone)))) {
    await declareQueues(sender.channel, shard);
    if (replyTo && (await sender.channel.checkQueue(jobQueue(shard))).consumerCount === 0)
      options.onNotice?.(`the shard ${shard} has no worker now. Waiting for one`);
  }
  const messages = left.map((job) => ({
    queue: jobQueue(shardOf(job.zone)),
    zone: job.zone,
    content: jsonBytes(job),
    options: { messageId: job.id, replyTo },
    onTaken: () => queued.add(job.id),
  }));
  const outcome = (): string => `Queued ${formatNumber(queued.size)} of ${plural(jobs.length, 'job')}`;
  await sendJobs(sender, messages, new RoomWait(link, replyTo ? Number.POSITIVE_INFINITY : FULL_QUEUE_MS, outcome));
  return shardOf;
}

/** Fills `replies`. A job that is delivered twice is answered twice, and its first answer is the one with the report. */
async function collect(link: Link, queue: string, jobs: Job[], replies: Map<string, Reply>): Promise<void> {
  const channel = await link.channel();
  const ids = new Set(jobs.map((job) => job.id));
  const all = new Promise<void>((resolve, reject) => {
    const take = (message: Message): void => {
      const reply = parseObject(message.content) as Reply | undefined;
      if (reply && ids.has(reply.id) && !replies.has(reply.id)) replies.set(reply.id, reply);
      channel.ack(message);
      if (replies.size === ids.size) resolve();
    };
    link.consume(channel, queue, take, OUTCOME_PREFETCH).then(() => replies.size === ids.size && resolve(), reject);
  });
  await unlessAborted(all, link.lost);
  await (await link.channel()).deleteQueue(queue);
}

/** One report from the workers' replies. Its totals are those of the databases that were loaded into. */
function joinReports(
  jobs: SubmittedJob[],
  replies: Map<string, Reply>,
  strategy: StrategyName,
  seconds: number,
): LoadReport {
  const inputs: LoadReport['inputs'] = [];
  const reports: LoadReport[] = [];
  const latest = new Map<string, LoadReport>();
  for (const { id, source, shard } of jobs) {
    const reply = replies.get(id) as Reply;
    if (reply.status === 'dead') inputs.push({ source, status: 'failed', error: reply.error });
    if (reply.status !== 'done') continue;
    inputs.push(...reply.report.inputs);
    reports.push(reply.report);
    latest.set(shard, reply.report);
  }
  const domains = inputs.reduce((total, input) => total + (input.status === 'failed' ? 0 : input.domains), 0);
  return {
    db: [...latest].map(([shard, { db }]) => `${db} (shard ${shard})`).join(', '),
    strategy: reports[0]?.strategy ?? strategy,
    inputs,
    lines: sum(reports, 'lines'),
    duplicates: sum(reports, 'duplicates'),
    rejected: sum(reports, 'rejected'),
    domains: sum([...latest.values()], 'domains'),
    seconds,
    rowsPerSecond: Math.round(domains / Math.max(seconds, 0.001)),
    databaseBytes: sum([...latest.values()], 'databaseBytes'),
  };
}
