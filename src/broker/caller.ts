// Sends requests to workers, and waits for their replies on a private queue.

import type { Channel, Message } from 'amqplib';
import { unlessAborted } from '../shared/waiting.js';
import type { Link } from './link.js';

/** `down`: the queue does not exist, as a worker's ends with its connection. */
type Answer = Buffer | 'down' | 'late';

/** Calls that overlap need a `correlationId` each. A call rejects only if the link is lost. */
export type Call = (queue: string, request: Buffer, milliseconds: number, correlationId?: string) => Promise<Answer>;

export async function openCaller(link: Link, channel: Channel): Promise<{ call: Call; replyTo: string }> {
  const { queue: replyTo } = await channel.assertQueue('', { exclusive: true, durable: false });
  const waiting = new Map<string | undefined, (answer: Answer) => void>();
  const settle = ({ properties }: Message, answer: Answer): void => waiting.get(properties.correlationId)?.(answer);
  channel.on('return', (message) => settle(message, 'down'));
  await link.consume(channel, replyTo, (message) => settle(message, message.content));
  const call: Call = (queue, request, milliseconds, correlationId) => {
    const answer = new Promise<Answer>((resolve) => waiting.set(correlationId, resolve));
    const timer = setTimeout(() => waiting.get(correlationId)?.('late'), milliseconds);
    const properties = { replyTo, correlationId, expiration: milliseconds, contentType: 'application/json' };
    try {
      channel.sendToQueue(queue, request, { ...properties, mandatory: true });
    } catch (error) {
      link.drop(error as Error);
    }
    return unlessAborted(answer, link.lost).finally(() => {
      clearTimeout(timer);
      waiting.delete(correlationId);
    });
  };
  return { call, replyTo };
}
