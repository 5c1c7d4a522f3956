// A shard's dead jobs. A queue can be read only by taking from it, and a message that is given back counts against
// the delivery limit. So each is taken for good, once a new copy of it is safe at the back of the queue.
// A full queue refuses the copies. Their originals are then held, which makes room, and are first in line for it.

import { createHash, randomUUID } from 'node:crypto';
import type { Channel, Message } from 'amqplib';
import { orUndefined, ZoneloadError } from '../../shared/errors.js';
import { whenUnlocked } from '../../shared/waiting.js';
import type { Link } from '../link.js';
import { MAX_UNACKNOWLEDGED, Sender } from '../sender.js';
import type { DeadJob } from '../types.js';
import { byDay, type Job, readJob, shownSource } from './job.js';
import { deadQueue, declareQueues, lockQueue, reasonHeaders, reasonIn } from './queues.js';

const BATCH = 200;
const LOCK_WAIT_MS = 60_000;
/** On a copy: the reader that made it. A job that dies again while it is being retried has none. */
const READER_HEADER = 'x-read-by';

export interface DeadEntry {
  message: Message;
  job: Job | undefined;
  shown: DeadJob;
  /** Whether this reader has listed this very message. */
  wasListed: boolean;
}

const lockOf = (shard: string): string => `zoneload.dead-lock.v1.${shard}`;

export class DeadQueue {
  private readonly reader = randomUUID();
  /** Taken and not yet acknowledged, in order. */
  private held: DeadEntry[] = [];

  private constructor(
    private readonly link: Link,
    private readonly channel: Channel,
    private readonly shard: string,
  ) {}

  /** One reader at a time has it, until it calls `close` or its connection ends. */
  static async open(link: Link, shard: string): Promise<DeadQueue> {
    const channel = await link.channel();
    await declareQueues(channel, shard);
    const taken = `another command has kept the dead jobs of the shard ${shard} for ${LOCK_WAIT_MS / 1000} seconds`;
    const wait = { everyMs: 100, forMs: LOCK_WAIT_MS, signal: link.lost };
    await whenUnlocked(() => lockQueue(link, lockOf(shard), taken), wait);
    return new DeadQueue(link, channel, shard);
  }

  async list(): Promise<DeadEntry[]> {
    return distinct(await this.cycle(() => false));
  }

  /** Resolves to the chosen jobs, once they are gone, and closes the queue. */
  async remove(isChosen: (entry: DeadEntry) => boolean): Promise<DeadJob[]> {
    const entries = await this.cycle(isChosen);
    // An acknowledgement gets no reply, and may be lost with its channel. The reply to a later `get` shows that it was not.
    await this.cycle(() => false, 1);
    await this.close();
    return distinct(entries.filter(isChosen)).map(({ shown }) => shown);
  }

  async close(): Promise<void> {
    if (this.held.length > 0) this.link.options.onNotice?.(this.tooLong());
    await this.channel.deleteQueue(lockOf(this.shard));
    await this.channel.close();
  }

  /** Takes each message that is there now, and puts back those that are not to be dropped. */
  private async cycle(drops: (entry: DeadEntry) => boolean, limit = Number.POSITIVE_INFINITY): Promise<DeadEntry[]> {
    const entries = [...this.held];
    for (let left = limit; left > 0; ) {
      const full = Math.min(this.held.length + BATCH, MAX_UNACKNOWLEDGED);
      while (left > 0 && this.held.length < full) {
        const message = await this.channel.get(deadQueue(this.shard));
        left = message ? Math.min(left - 1, message.fields.messageCount) : 0;
        if (!message) break;
        const entry = this.read(message);
        for (const list of [this.held, entries]) list.push(entry);
      }
      await this.release(drops);
      if (this.held.length === MAX_UNACKNOWLEDGED) throw new ZoneloadError('storage', this.tooLong());
    }
    return entries;
  }

  /** Acknowledges those that are dropped or have been copied, and keeps hold of the rest. */
  private async release(drops: (entry: DeadEntry) => boolean): Promise<void> {
    const { held } = this;
    if (held.length === 0) return;
    // A quorum queue that was full goes on refusing the channels that filled it, until it has much room.
    const sender = await Sender.open(this.link);
    const copy = async ({ message, job, shown }: DeadEntry): Promise<boolean> => {
      const options = { messageId: job?.id, headers: { ...reasonHeaders(shown.error), [READER_HEADER]: this.reader } };
      return (await sender.publish('', deadQueue(this.shard), message.content, options)) === 'taken';
    };
    const isDone = await Promise.all(held.map((entry) => drops(entry) || copy(entry)));
    // The broker may put off a flood of acknowledgements until it is too late, so the first run of them goes as one.
    const run = [...isDone, false].indexOf(false);
    for (const [at, { message }] of held.entries())
      if (isDone[at] && at >= run - 1) this.channel.ack(message, at < run);
    this.held = held.filter((_, at) => !isDone[at]).map((entry) => ({ ...entry, wasListed: true }));
    await sender.channel.close();
  }

  private tooLong(): string {
    const risk = 'each listing counts against any delivery limit';
    return `the queue ${deadQueue(this.shard)} is past its length limit, so ${risk}. Raise the limit, or use --discard`;
  }

  private read(message: Message): DeadEntry {
    const { content, properties } = message;
    const job = orUndefined(() => readJob(content));
    const id = job?.id ?? createHash('sha256').update(content).digest('hex').slice(0, 16);
    const about = { zone: job?.zone ?? null, date: job?.date ?? null, source: job ? shownSource(job.source) : null };
    const shown = { id, shard: this.shard, ...about, error: reasonIn(message) };
    return { message, job, shown, wasListed: properties.headers?.[READER_HEADER] === this.reader };
  }
}

/** By day. A job that died twice has its last reason. */
function distinct(entries: DeadEntry[]): DeadEntry[] {
  const byId = new Map(entries.map((entry) => [entry.shown.id, entry]));
  return [...byId.values()].sort((a, b) => (a.job && b.job ? byDay(a.job, b.job) : Number(!a.job) - Number(!b.job)));
}
