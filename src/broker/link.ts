import { setMaxListeners } from 'node:events';
import type { Channel, ChannelModel, ConfirmChannel, Message } from 'amqplib';
import { stopped, unlessAborted } from '../shared/waiting.js';
import type { BrokerAddress } from './address.js';
import { handshake } from './handshake.js';
import { isLimit, Refused, replyText } from './refusals.js';
import type { BrokerOptions } from './types.js';

const CLOSE_MS = 2000;

/** One connection to the broker, from its opening to its loss. */
export class Link {
  /** Is told why the broker accepts no messages for now. */
  onBlocked = (reason: string): void =>
    this.options.onNotice?.(`the broker accepts no messages for now (${reason}). Waiting`);
  private closing: Promise<void> | undefined;
  private readonly ending = new AbortController();
  /** Aborted, with the cause as its reason, when the connection ends or the broker closes a channel from `channel()`. */
  readonly lost: AbortSignal = this.ending.signal;

  private constructor(
    /** For a channel whose closing is expected, as after asking for a queue that may not exist. */
    readonly model: ChannelModel,
    private readonly socket: AbortController,
    readonly options: BrokerOptions,
  ) {
    setMaxListeners(0, this.lost);
    model.on('error', (error) => this.drop(error));
    model.on('close', (error) => this.drop(error ?? new Error('the connection was closed')));
    model.on('blocked', (reason) => this.onBlocked(reason));
    model.on('unblocked', () => options.onNotice?.('the broker accepts messages again'));
    const stop = (): void => this.drop(stopped());
    options.signal?.addEventListener('abort', stop);
    this.lost.addEventListener('abort', () => {
      options.signal?.removeEventListener('abort', stop);
      // Closing is what makes the calls that are waited for reject.
      queueMicrotask(() => void this.close());
    });
  }

  static async open(address: BrokerAddress, name: string, options: BrokerOptions): Promise<Link> {
    const socket = new AbortController();
    try {
      return new Link(await unlessAborted(handshake(address, name, socket.signal), options.signal), socket, options);
    } catch (error) {
      socket.abort();
      throw error;
    }
  }

  async channel(): Promise<Channel> {
    return (await this.model.createChannel()).on('error', (error) => this.drop(error));
  }

  async confirmChannel(): Promise<ConfirmChannel> {
    return (await this.model.createConfirmChannel()).on('error', (error) => this.drop(error));
  }

  /** Passes on the queue's messages. With no `prefetch` they need no acknowledgement. */
  async consume(channel: Channel, queue: string, take: (message: Message) => void, prefetch?: number): Promise<void> {
    if (prefetch) await channel.prefetch(prefetch);
    const cancelled = (): void => this.drop(new Error(`the broker has cancelled the deliveries from ${queue}`));
    await channel.consume(queue, (message) => (message ? take(message) : cancelled()), { noAck: !prefetch });
  }

  /**
   * Makes a request on a channel of its own, since a refusal closes the channel. Only a refusal with one of the
   * `expected` reply codes leaves the link as it was. A limit on queues is never expected.
   */
  async attempt<Result>(
    expected: number[],
    request: (channel: ConfirmChannel) => Promise<Result>,
  ): Promise<Result | Refused> {
    const channel = await this.model.createConfirmChannel();
    let refused: Refused | undefined;
    channel.on('error', (error) => {
      const { code } = error as Error & { code: number };
      if (expected.includes(code) && !isLimit(error)) refused = new Refused(code, replyText(error));
      else this.drop(error);
    });
    try {
      return await request(channel);
    } catch (error) {
      if (refused) return refused;
      throw error;
    } finally {
      await unlessAborted(channel.close(), this.lost).catch(() => {});
    }
  }

  /** Gives the connection up. `stayConnected` then makes a new one. */
  drop(cause: Error): void {
    this.ending.abort(cause);
  }

  /** Never rejects, and never waits long: a broker that is blocked or gone does not answer. */
  close(): Promise<void> {
    const hangUp = (): void => this.socket.abort();
    this.closing ??= unlessAborted(this.model.close(), AbortSignal.timeout(CLOSE_MS)).then(hangUp, hangUp);
    return this.closing;
  }
}
