import { createHash } from 'node:crypto';
import type { FeedMessage } from '../../feed/types.js';
import { jsonBytes } from '../json.js';
import type { Link } from '../link.js';
import { MAX_MESSAGE_BYTES, Sender } from '../sender.js';
import { declareExchanges, MAX_NAME_BYTES, RELAY_KEY } from './exchanges.js';
import type { Taker } from './routing.js';

/** Publishes the feed's messages, and tells who took each. */
export class FeedSender {
  /** Whether any probe has found a relay. */
  hasRelayed = false;
  private readonly probed = new Set<string>();

  private constructor(
    private readonly sender: Sender,
    readonly exchange: string,
    private readonly relays: string | undefined,
  ) {}

  static async open(link: Link, exchange: string): Promise<FeedSender> {
    const sender = await Sender.open(link);
    const relays = await declareExchanges(link, sender.channel, exchange, (channel, name) =>
      new Sender(link, channel).probe(name, RELAY_KEY),
    );
    return new FeedSender(sender, exchange, relays);
  }

  /** A probe goes right before the first message of each routing key, so that both meet the same bindings. */
  async send(message: FeedMessage): Promise<Taker | 'refused'> {
    const key = keyOf(message);
    const mayBeRelayed = this.probed.has(key) || this.isRelayed(key);
    if (message.type === 'change') this.probed.add(key);
    const sending = this.sender.publish(this.exchange, key, contentOf(message), { messageId: idOf(message) });
    const [confirm, relayed] = await Promise.all([sending, mayBeRelayed]);
    if (confirm === 'taken') return relayed ? 'someone' : 'queue';
    return confirm === 'returned' ? 'nobody' : confirm;
  }

  /** Relays' clients come and go, so what a probe has shown holds only for a short while. */
  forgetProbes(): void {
    this.probed.clear();
  }

  hasRelay(): Promise<boolean> {
    return this.isRelayed(RELAY_KEY);
  }

  private async isRelayed(key: string): Promise<boolean> {
    const isRelayed = this.relays !== undefined && (await this.sender.probe(this.relays, key));
    this.hasRelayed ||= isRelayed;
    return isRelayed;
  }
}

/** A message that the broker may refuse for its size would stop the feed for good, so its lists are cut to fit. */
export function contentOf(message: FeedMessage): Buffer {
  const content = jsonBytes(message);
  if (content.length <= MAX_MESSAGE_BYTES) return content;
  const halved = Object.entries(message).map(([field, value]) => {
    return [field, Array.isArray(value) && value.length > 100 ? value.slice(0, value.length / 2) : value];
  });
  return contentOf({ ...Object.fromEntries(halved), truncated: true });
}

/** A cursor is ASCII, and names its database, load and domain. */
function idOf({ cursor }: FeedMessage): string {
  return cursor.length <= MAX_NAME_BYTES ? cursor : createHash('sha256').update(cursor).digest('hex');
}

/** A topic is ASCII too. One that is too long loses its last labels. */
function keyOf(message: FeedMessage): string {
  if (message.type !== 'change') return message.type;
  const { topic } = message;
  return topic.length <= MAX_NAME_BYTES ? topic : topic.slice(0, topic.lastIndexOf('.', MAX_NAME_BYTES));
}
