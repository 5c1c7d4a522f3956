// Keeps a shard's history in one database. The broker holds three facts for that:
//
// - Which database is the shard's: its id is an argument of a durable queue. The broker refuses to declare a queue
//   again with another argument, so the first worker sets it and all later ones are compared with it, in one step.
// - How far that database has got: a message in that queue. It tells a stale copy from the original.
// - Which worker is active: the one that holds an exclusive queue.
//
// The first two are kept twice: in a quorum queue, and in the classic queue that is all that older workers know. That
// one lies on a single node, so it is skipped while the node is down.

import type { Message } from 'amqplib';
import { codeOf, ZoneloadError } from '../../shared/errors.js';
import { whenUnlocked } from '../../shared/waiting.js';
import { lockQueue, QUORUM, workerQueue } from '../jobs/queues.js';
import { jsonBytes, parseObject } from '../json.js';
import type { Link } from '../link.js';
import { NOT_FOUND, PRECONDITION_FAILED, Refused } from '../refusals.js';
import { Sender } from '../sender.js';
import type { ShardDatabase } from './database.js';

export const STANDBY_POLL_MS = 500;
const CLASSIC = { 'x-queue-type': 'classic', 'x-max-length': 1 };
/** Only arguments that the broker knows are compared. No exchange has the name that this is given. */
const ID_ARGUMENT = 'x-dead-letter-exchange';

const ownerQueues = (shard: string): string[] => [`zoneload.owner.v1.${shard}`, `zoneload.owner.v2.${shard}`];

/** Resolves when this worker is the active one. Rejects with the code `refused` if its database is not the shard's. */
export async function claim(sender: Sender, shard: string, database: ShardDatabase, onWait: () => void): Promise<void> {
  const { link } = sender;
  await checkOwner(link, shard, database);
  await sender.untilAccepting();
  await whenUnlocked(() => lock(link, shard), { everyMs: STANDBY_POLL_MS, signal: link.lost, onWait });
  // The shard may have been taken over meanwhile.
  await checkOwner(link, shard, database);
  const progress = await database.progress(link.lost);
  if ((await recordProgress(sender, shard, progress)) > progress)
    throw refusal(shard, `has had loads that ${database.path} lacks: it is an older copy of the shard's database`);
}

/** Makes the broker forget the shard's database. It never displaces a worker that is up. */
export async function clearClaim({ link, channel }: Sender, shard: string): Promise<void> {
  await lock(link, shard).catch((error) => {
    if (codeOf(error) !== 'locked') throw error;
    throw new ZoneloadError('refused', `${error.message}. Stop it before --take-over`);
  });
  for (const queue of ownerQueues(shard)) await channel.deleteQueue(queue);
}

/** Call it before jobs are acknowledged. Resolves to the furthest that any worker has got. */
export async function recordProgress(sender: Sender, shard: string, progress: number): Promise<number> {
  const { link } = sender;
  const [classic, quorum] = ownerQueues(shard);
  const known = await link.attempt([NOT_FOUND], (channel) => raise(new Sender(link, channel), classic, progress));
  return raise(sender, quorum, known instanceof Refused ? progress : known);
}

/**
 * Replaces the queue's messages with one of the highest progress. Taking them first leaves room under any policy on
 * overflow, and never giving one back keeps clear of any delivery limit.
 */
async function raise(sender: Sender, queue: string, progress: number): Promise<number> {
  const { channel } = sender;
  const old: Message[] = [];
  for (let message = await channel.get(queue); message; message = await channel.get(queue)) old.push(message);
  const highest = Math.max(progress, ...old.map(({ content }) => Number(parseObject(content)?.progress) || 0));
  await sender.deliver([{ queue, content: jsonBytes({ progress: highest }) }]);
  for (const message of old) channel.ack(message);
  return highest;
}

function lock(link: Link, shard: string): Promise<void> {
  return lockQueue(link, workerQueue(shard), `the shard ${shard} has a worker that is up`);
}

/** The queue that exists is asked first, so that a worker that is refused leaves no claim in the other. */
async function checkOwner(link: Link, shard: string, { id, path }: ShardDatabase): Promise<void> {
  const [classic, quorum] = ownerQueues(shard);
  const declare = async (queue: string, kind: object, ...tolerated: number[]): Promise<void> => {
    const options = { durable: true, arguments: { ...kind, [ID_ARGUMENT]: `zoneload.database.${id}` } };
    const answer = await link.attempt([PRECONDITION_FAILED, ...tolerated], (own) => own.assertQueue(queue, options));
    if (!(answer instanceof Refused) || tolerated.includes(answer.code)) return;
    if (answer.differingArgument === ID_ARGUMENT)
      throw refusal(shard, `has its history in another database than ${path}`);
    throw new ZoneloadError('storage', `the broker refused the queue ${queue}: ${answer.text}`);
  };
  const isFirst = (await link.attempt([NOT_FOUND], (channel) => channel.checkQueue(quorum))) instanceof Refused;
  if (isFirst) await declare(classic, CLASSIC);
  await declare(quorum, QUORUM);
  if (!isFirst) await declare(classic, CLASSIC, NOT_FOUND);
}

function refusal(shard: string, why: string): ZoneloadError {
  const advice = "Give --db the shard's own, or if that is lost for good, start once with --take-over";
  return new ZoneloadError('refused', `the shard ${shard} ${why}. ${advice}`);
}
