// A private queue on the exchange, bound to the topics that are wanted, for as long as they are.

import type { ConsumeMessage } from 'amqplib';
import { stayConnected } from '../../broker/connection.js';
import type { Link } from '../../broker/link.js';
import { EVENT_KEYS } from '../../broker/publish/exchanges.js';
import { MAX_UNACKNOWLEDGED } from '../../broker/sender.js';
import type { BrokerOptions } from '../../broker/types.js';
import type { FeedMessage } from '../../feed/types.js';
import { messageOf, orUndefined } from '../../shared/errors.js';
import { pause, untilAborted } from '../../shared/waiting.js';
import { Batch } from '../socket/batch.js';
import { openBindings, type SetBindings } from './bindings.js';

const AFTER_REFUSAL_MS = 30_000;

type BrokerState = 'connected' | 'disconnected';

export interface QueueListener {
  deliver(batch: Batch): void;
  /** Is told when messages stop being received, and when they are again. */
  noteFlow(flowing: boolean): void;
  /** Is told of a topic that is wanted, and that the broker will not bind. */
  cancel(topic: string, reason: string): void;
}

export class RelayQueue {
  state: BrokerState = 'disconnected';
  reason: string | undefined;
  readonly listeners = new Set<QueueListener>();
  /** How many subscriptions want each topic. */
  private readonly wanted = new Map<string, number>();
  private readonly stopping = new AbortController();
  private setBindings: SetBindings | undefined;
  private binding: Promise<unknown> = Promise.resolve();
  private running: Promise<void> | undefined;

  constructor(private readonly options: BrokerOptions & { exchange: string }) {}

  /** Rejects if the first connection fails. After that it reconnects for ever. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.running = this.run(resolve).catch(reject);
    });
  }

  /** Resolves once the topics are bound or the broker is away, to the keys that it refused, with its reasons. */
  want(topics: readonly string[], change: 1 | -1): Promise<Map<string, string>> {
    for (const topic of topics) {
      const count = (this.wanted.get(topic) ?? 0) + change;
      if (count > 0) this.wanted.set(topic, count);
      else this.wanted.delete(topic);
    }
    const binding = this.binding.then(() => this.bind());
    this.binding = binding;
    return binding;
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async run(onReady: () => void): Promise<void> {
    const { amqp, onNotice } = this.options;
    const { signal } = this.stopping;
    const onFailure = (reason: string): string => (this.reason = reason);
    for (let patient = false; !signal.aborted; ) {
      try {
        await stayConnected({ amqp, name: 'serve', signal, onNotice, onFailure, patient }, (link) =>
          this.consume(link, () => {
            patient = true;
            onReady();
          }),
        );
      } catch (error) {
        if (!patient) throw error;
        if (signal.aborted) return;
        onNotice?.(`${messageOf(error)}. Trying again in ${AFTER_REFUSAL_MS / 1000} s`);
        await pause(AFTER_REFUSAL_MS, signal).catch(() => {});
      }
    }
  }

  private async consume(link: Link, onReady: () => void): Promise<void> {
    const channel = await link.channel();
    const { queue } = await channel.assertQueue('', { exclusive: true, durable: false });
    // The rest wait in the broker. The queue has no limit, since one would drop messages unannounced.
    await channel.prefetch(MAX_UNACKNOWLEDGED);
    const held: ConsumeMessage[] = [];
    const passOn = (): void => {
      const deliveries = held.splice(0);
      if (link.lost.aborted) return;
      const batch = new Batch(deliveries.flatMap(({ content }) => readMessage(content) ?? []));
      for (const listener of this.listeners) listener.deliver(batch);
      try {
        channel.ack(deliveries[deliveries.length - 1], true);
      } catch (error) {
        link.drop(error as Error);
      }
    };
    await channel.consume(queue, (delivery) => {
      if (!delivery) link.drop(new Error('its queue was deleted'));
      else if (held.push(delivery) === 1) setImmediate(passOn);
    });
    this.setBindings = await openBindings(link, channel, queue, this.options.exchange);
    try {
      await this.want([], 1);
      link.lost.throwIfAborted();
      this.setState('connected');
      onReady();
      await untilAborted(link.lost);
    } finally {
      this.setBindings = undefined;
      this.setState('disconnected');
    }
  }

  private setState(state: BrokerState): void {
    if (state === this.state) return;
    this.state = state;
    this.reason = undefined;
    if (!this.stopping.signal.aborted) for (const listener of this.listeners) listener.noteFlow(state === 'connected');
  }

  private async bind(): Promise<Map<string, string>> {
    const keys = this.wanted.size > 0 ? [...EVENT_KEYS, ...this.wanted.keys()] : [];
    const refused = (await this.setBindings?.(keys)) ?? new Map();
    for (const [key, reason] of refused) for (const listener of this.listeners) listener.cancel(key, reason);
    return refused;
  }
}

/** Anyone may publish to the exchange, so what is not one of the feed's messages is passed over. */
function readMessage(content: Buffer): FeedMessage | undefined {
  return orUndefined(() => {
    const message = JSON.parse(content.toString());
    const { type, topic, domain } = message;
    // Nesting that is too deep to write again throws here, and not while a client is served.
    JSON.stringify(message);
    const isChange = type === 'change' && typeof topic === 'string' && typeof domain === 'string';
    return isChange || EVENT_KEYS.includes(type) ? message : undefined;
  });
}
