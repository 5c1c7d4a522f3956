// Publishes with confirms, and waits while a queue is full.

import type { ConfirmChannel, Message, Options } from 'amqplib';
import { ZoneloadError } from '../shared/errors.js';
import { backoff, pause, retryNotice } from '../shared/waiting.js';
import type { Link } from './link.js';

/** The lowest limit on a message among hosted brokers. */
export const MAX_MESSAGE_BYTES = 524_288;
/** Some hosts close a connection that holds over 1,000 messages. This leaves room for a worker's questions. */
export const MAX_UNACKNOWLEDGED = 900;
/** How long a command waits for room in a queue. */
export const FULL_QUEUE_MS = 60_000;

/** `returned`: no queue is bound for it. `refused`: one queue did not take it, though the others did. */
export type Confirm = 'taken' | 'returned' | 'refused';

export interface Outgoing {
  queue: string;
  content: Buffer;
  options?: Options.Publish;
  onTaken?(): void;
}

export class Sender {
  private readonly returned = new Set<string>();
  private failure: Error | undefined;
  private probes = 0;

  constructor(
    readonly link: Link,
    readonly channel: ConfirmChannel,
  ) {
    // The broker returns a message before it confirms it.
    channel.on('return', ({ fields, properties }: Message) =>
      this.returned.add(`${fields.routingKey} ${properties.messageId}`),
    );
    channel.on('error', (error) => (this.failure = error));
    channel.prependListener('close', () => (this.failure ??= new Error('the channel was closed')));
  }

  static async open(link: Link): Promise<Sender> {
    return new Sender(link, await link.confirmChannel());
  }

  /** Sends persistent JSON. Rejects if the channel closes first. */
  publish(exchange: string, key: string, content: Buffer, options: Options.Publish = {}): Promise<Confirm> {
    const properties = { persistent: true, mandatory: true, contentType: 'application/json', ...options };
    return new Promise((resolve, reject) => {
      this.channel.publish(exchange, key, content, properties, (error) => {
        const wasReturned = this.returned.size > 0 && this.returned.delete(`${key} ${options.messageId}`);
        if (!error) resolve(wasReturned ? 'returned' : 'taken');
        else if (this.failure) reject(this.failure);
        else resolve('refused');
      });
    });
  }

  /** Sends an empty message, and resolves to whether a queue is bound for it. */
  async probe(exchange: string, key: string): Promise<boolean> {
    const options = { persistent: false, messageId: `probe-${++this.probes}` };
    return (await this.publish(exchange, key, Buffer.alloc(0), options)) !== 'returned';
  }

  /** Resolves once the broker accepts messages. It tells of an alarm only to a connection that has sent one. */
  async untilAccepting(): Promise<void> {
    await this.probe('', '');
    await this.probe('', '');
  }

  /** Resolves once all are safe in their queues. Those that are refused are sent again, so their order may change. */
  async deliver(messages: Outgoing[], wait = new RoomWait(this.link)): Promise<void> {
    const isRefused = async ({ queue, content, options, onTaken }: Outgoing): Promise<boolean> => {
      const confirm = await this.publish('', queue, content, options);
      if (confirm === 'refused') return true;
      if (confirm === 'returned') this.link.drop(new Error(`the queue ${queue} has been deleted`));
      this.link.lost.throwIfAborted();
      onTaken?.();
      wait.reset();
      return false;
    };
    for (let left = messages; left.length > 0; ) {
      const refused = await Promise.all(left.map(isRefused));
      left = left.filter((_, index) => refused[index]);
      if (left.length > 0) await wait.next(`the queue ${left[0].queue}`);
    }
  }
}

/** Growing waits for room in a full queue. */
export class RoomWait {
  private failures = 0;
  private since = 0;
  private hasWarned = false;

  /** `outcome` tells, at the end, what became of the work. */
  constructor(
    private readonly link: Link,
    private readonly forMs = Number.POSITIVE_INFINITY,
    private readonly outcome?: () => string,
  ) {}

  /** A message was taken. */
  reset(): void {
    this.failures = 0;
  }

  /** Rejects with the code `storage` once nothing has been taken for `forMs`. */
  async next(queue: string): Promise<void> {
    const cause = `${queue} refuses messages, as it does when it is full`;
    if (this.failures++ === 0) this.since = performance.now();
    const left = this.since + this.forMs - performance.now();
    if (left <= 0) throw new ZoneloadError('storage', [cause, this.outcome?.() ?? []].flat().join('. '));
    const wait = Math.min(left, backoff(this.failures));
    // A slow consumer makes a little room at a time, which is worth only one warning.
    if (!this.hasWarned || this.failures > 2) this.link.options.onNotice?.(retryNotice(cause, wait));
    this.hasWarned = true;
    await pause(wait, this.link.lost);
  }
}
