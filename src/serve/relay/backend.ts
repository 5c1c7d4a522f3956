// The backend that has no database: it relays what `publish` sends to an exchange.
import { brokerAddress } from '../../broker/address.js';
import { DEFAULT_EXCHANGE } from '../../broker/publish/defaults.js';
import { EVENT_KEYS } from '../../broker/publish/exchanges.js';
import type { Filter } from '../../feed/topics.js';
import type { FeedStart } from '../../feed/types.js';
import { plural } from '../../shared/text.js';
import type { Backend } from '../backend.js';
import { Refusal } from '../http/respond.js';
import { LIMITS } from '../limits.js';
import type { Batch } from '../socket/batch.js';
import type { Client, Follower } from '../socket/client.js';
import type { ServeOptions } from '../types.js';
import { RelayQueue } from './relay-queue.js';

export async function openRelayBackend(options: ServeOptions): Promise<Backend> {
  const { exchange = DEFAULT_EXCHANGE, onNotice } = options;
  const amqp = options.amqp === true ? undefined : options.amqp;
  const address = brokerAddress(amqp).shown;
  const queue = new RelayQueue({ amqp, exchange, onNotice });
  await queue.start();
  return {
    replays: false,
    follow: (client) => new Listener(client, queue),
    health: async () => ({
      status: queue.state === 'connected' ? 'ok' : 'unavailable',
      broker: { state: queue.state, reason: queue.reason, address, exchange },
    }),
    answer: () => Promise.reject(new Refusal('relay', 'this server relays a broker, and has no database to ask')),
    close: () => queue.close(),
  };
}

/** One client. There is no log to serve it from, so what it cannot take is dropped, and it is told. */
class Listener implements Follower {
  readonly subscriptions = new Map<string, { filter: Filter }>();
  private missed = 0;
  /** Of the last message sent. */
  private cursor: string | undefined;

  constructor(
    private readonly client: Client,
    private readonly queue: RelayQueue,
  ) {
    queue.listeners.add(this);
  }

  async subscribe(filters: Filter[], { after, since }: FeedStart): Promise<undefined> {
    if (after !== undefined || since !== undefined) {
      const cure = 'Subscribe without it, or on a server that has the database';
      const start = after === undefined ? 'since' : 'after';
      throw new Refusal('relay', `this server relays a broker, and cannot replay from "${start}". ${cure}`);
    }
    const fresh = filters.map(({ topics }) => topics[0]).filter((topic) => !this.subscriptions.has(topic));
    const refused = await this.queue.want(fresh, 1);
    const key = [...fresh, ...EVENT_KEYS].find((each) => refused.has(each));
    if (key !== undefined || !this.queue.listeners.has(this)) {
      void this.queue.want(fresh, -1);
      if (key !== undefined) throw refusalOf(key, refused.get(key));
      return;
    }
    for (const filter of filters) this.subscriptions.set(filter.topics[0], { filter });
    if (this.queue.state !== 'connected') setImmediate(() => this.noteFlow(false));
  }

  unsubscribe(topic: string): void {
    if (this.subscriptions.delete(topic)) void this.queue.want([topic], -1);
  }

  /** Ends a subscription that was made while the broker was away, and that it has now refused. */
  cancel(topic: string, reason: string): void {
    if (!this.subscriptions.has(topic)) return;
    this.unsubscribe(topic);
    this.client.refuse(refusalOf(topic, reason), { topic });
  }

  deliver(batch: Batch): void {
    const taken = new Set<number>();
    for (const { filter } of this.subscriptions.values())
      for (const at of batch.candidates(filter.literals)) if (filter.takes(batch.messages[at])) taken.add(at);
    if (taken.size === 0) return;
    if (this.missed > 0 || this.client.backlog > LIMITS.relayBacklogBytes) this.missed += taken.size;
    else {
      const order = [...taken].sort((a, b) => a - b);
      this.client.send(order.map((at) => batch.textOf(at)));
      this.cursor = batch.messages[order[order.length - 1]].cursor;
    }
  }

  drained(): void {
    const { missed } = this;
    this.missed = 0;
    if (missed > 0)
      this.reportGap(`there is a gap: ${plural(missed, 'message')} came faster than you read`, { missed });
  }

  noteFlow(flowing: boolean): void {
    if (this.subscriptions.size === 0) return;
    const text = flowing
      ? 'the broker is back. There is a gap: what was published meanwhile did not reach this relay'
      : 'the broker is away, so there is a gap until it is back';
    this.reportGap(text, { broker: this.queue.state });
  }

  end(): void {
    void this.queue.want([...this.subscriptions.keys()], -1);
    this.subscriptions.clear();
    this.queue.listeners.delete(this);
  }

  private reportGap(text: string, fields: object): void {
    this.client.refuse(new Refusal('gap', text), { ...fields, after: this.cursor });
  }
}

function refusalOf(topic: string, reason: string | undefined): Refusal {
  return new Refusal('usage', `the broker refused the topic ${topic}: ${reason}`);
}
