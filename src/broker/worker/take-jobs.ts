// A worker's time as its shard's active one, on one connection.

import { hostname } from 'node:os';
import { inBatches } from '../../shared/batches.js';
import { messageOf } from '../../shared/errors.js';
import type { LoadedInput } from '../../shared/report.js';
import { unlessAborted } from '../../shared/waiting.js';
import type { StatusReply } from '../jobs/inspect.js';
import type { Job, Outcome } from '../jobs/job.js';
import { deadQueue, isOutcomeQueue, jobQueue, reasonHeaders, workerQueue } from '../jobs/queues.js';
import { jsonBytes } from '../json.js';
import type { Link } from '../link.js';
import { ACCESS_REFUSED, PRECONDITION_FAILED, Refused } from '../refusals.js';
import { type Outgoing, RoomWait, Sender } from '../sender.js';
import { answerQuestions } from '../shard-queries/responder.js';
import type { EndedJob, WorkerOptions } from '../types.js';
import { recordProgress } from './claim.js';
import { Deliveries, type Delivery } from './deliveries.js';
import type { Runner } from './runner.js';

/** How long later jobs wait for room in the queue of a `submit --wait`, which may be gone. */
const OUTCOME_WAIT_MS = 10_000;
/** A quorum queue takes a whole burst past its limit, and a listing can hold only so much of the excess. */
const DEAD_BATCH = 100;

/** Ends only by rejecting. */
export async function takeJobs(sender: Sender, runner: Runner, options: WorkerOptions): Promise<never> {
  const { link } = sender;
  const { shard } = options;
  const deliveries = new Deliveries(link, await link.channel());
  const { held } = deliveries;
  const outcomeOf = (delivery: Delivery): Outcome | undefined =>
    delivery.job ? runner.outcomes.get(delivery.job.id) : { status: 'dead', error: delivery.error };
  await deliveries.start(jobQueue(shard));
  await answerStatus(link, shard, runner, held);
  await answerQuestions(link, shard, runner.database.path);
  options.onReady?.();
  for (;;) {
    await deliveries.arrival();
    // A run from before the last connection was lost may still be going.
    await unlessAborted(runner.running, link.lost);
    if (!outcomeOf(held[0])) await unlessAborted(runner.run(held.flatMap(({ job }) => job ?? [])), link.lost);
    const ended: [Delivery, Outcome][] = [];
    for (const delivery of held) {
      const outcome = outcomeOf(delivery);
      if (!outcome) break;
      ended.push([delivery, outcome]);
    }
    await recordProgress(sender, shard, await runner.database.progress(link.lost));
    await report(sender, ended, options);
    deliveries.acknowledge(ended.length);
    for (const [{ job }] of ended) if (job) runner.outcomes.delete(job.id);
  }
}

/** Makes the dead jobs safe in the broker, and tells of all. */
async function report(sender: Sender, ended: [Delivery, Outcome][], { shard, onJob }: WorkerOptions): Promise<void> {
  const dead: Outgoing[] = [];
  const replies: Outgoing[] = [];
  for (const [{ message, job }, outcome] of ended) {
    const { content, properties } = message;
    if (outcome.status === 'dead') {
      const headers = reasonHeaders(outcome.error);
      dead.push({ queue: deadQueue(shard), content, options: { messageId: job?.id, headers } });
    }
    if (isOutcomeQueue(properties.replyTo)) {
      const reply = jsonBytes({ ...outcome, id: job?.id ?? properties.messageId });
      replies.push({ queue: properties.replyTo, content: reply, options: { mandatory: false } });
    }
  }
  const wait = new RoomWait(sender.link);
  for (const batch of inBatches(dead, DEAD_BATCH)) await sender.deliver(batch, wait);
  for (const [delivery, outcome] of ended) onJob?.(describe(delivery, outcome));
  if (replies.length > 0) await sendReplies(sender.link, replies);
}

/** The jobs have ended whatever becomes of these, so a refusal is only a warning. */
async function sendReplies(link: Link, replies: Outgoing[]): Promise<void> {
  const warn = (cause: string): void => link.options.onNotice?.(`cannot tell a waiting submit of its jobs: ${cause}`);
  try {
    const answer = await link.attempt([ACCESS_REFUSED, PRECONDITION_FAILED], (channel) =>
      new Sender(link, channel).deliver(replies, new RoomWait(link, OUTCOME_WAIT_MS)),
    );
    if (answer instanceof Refused) warn(answer.text);
  } catch (error) {
    link.lost.throwIfAborted();
    warn(messageOf(error));
  }
}

function describe({ job }: Delivery, outcome: Outcome): EndedJob {
  if (outcome.status === 'dead') return { ...outcome, id: job?.id ?? null, zone: job?.zone ?? null };
  const { id, zone } = job as Job;
  if (outcome.status === 'repeated') return { status: 'repeated', id, zone };
  return { status: 'done', id, zone, input: outcome.report.inputs[0] as LoadedInput };
}

async function answerStatus(link: Link, shard: string, runner: Runner, held: Delivery[]): Promise<void> {
  const channel = await link.channel();
  await link.consume(channel, workerQueue(shard), ({ properties: { replyTo } }) => {
    if (!/^amq\.gen-[\w-]+$/.test(replyTo)) return;
    const status: StatusReply = {
      host: hostname(),
      pid: process.pid,
      db: runner.database.path,
      loading: runner.loading.map(({ id, zone, date = null }) => ({ id, zone, date })),
      retrying: runner.retrying,
      held: Math.max(0, held.length - runner.loading.length),
    };
    channel.sendToQueue(replyTo, jsonBytes(status));
  });
}
