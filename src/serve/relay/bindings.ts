// The bindings of a relay's queue, on one connection.
import type { Channel } from 'amqplib';
import type { Link } from '../../broker/link.js';
import { declareExchanges, RELAY_KEY } from '../../broker/publish/exchanges.js';
import { ACCESS_REFUSED, PRECONDITION_FAILED, Refused } from '../../broker/refusals.js';

/** Binds these keys and no others. Resolves to those that the broker refused, with its reasons, unless the link fails. */
export type SetBindings = (keys: string[]) => Promise<Map<string, string> | undefined>;

export async function openBindings(link: Link, channel: Channel, queue: string, feed: string): Promise<SetBindings> {
  const relays = await declareExchanges(link, channel, feed, (own, name) => own.bindQueue(queue, name, RELAY_KEY));
  // The feed's comes last, so that a publisher never meets a binding there that it takes for a queue's.
  const exchanges = [relays ?? [], feed].flat();
  const bound = new Set<string>();
  const unbind = async (key: string, from: string[]): Promise<void> => {
    for (const exchange of from.toReversed()) await channel.unbindQueue(queue, exchange, key);
    bound.delete(key);
  };
  const set: SetBindings = async (keys) => {
    const refused = new Map<string, string>();
    for (const key of keys.filter((each) => !bound.has(each))) {
      const done: string[] = [];
      const answer = await link.attempt([ACCESS_REFUSED, PRECONDITION_FAILED], async (own) => {
        for (const exchange of exchanges) {
          await own.bindQueue(queue, exchange, key);
          done.push(exchange);
        }
      });
      if (answer instanceof Refused) {
        refused.set(key, answer.text);
        await unbind(key, done);
      } else bound.add(key);
    }
    const wanted = new Set(keys);
    for (const key of bound) if (!wanted.has(key)) await unbind(key, exchanges);
    return refused;
  };
  return (keys) => set(keys).catch((error) => void link.drop(error));
}
