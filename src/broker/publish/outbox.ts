// Sends the feed in order, with many messages in flight.
//
// A full queue refuses a message that the other queues have taken, and all that followed it must be sent again to
// keep their order. So the number in flight starts small, and grows only by a share of those that are confirmed.

import { readCursor, writeCursor } from '../../feed/cursor.js';
import type { FeedPage } from '../../feed/follow.js';
import type { FeedMessage } from '../../feed/types.js';
import type { RoomWait } from '../sender.js';
import type { FeedSender } from './feed-sender.js';
import type { Taker } from './routing.js';

const FIRST_WINDOW = 32;
/** This bounds memory, and makes the publisher wait while the broker blocks it. */
const MAX_WINDOW = 2048;
const GROWTH = 1 / 4;

interface Listener {
  /** Called for each message, in the order of the feed. */
  onConfirm(message: FeedMessage, taker: Taker): void;
  /** All messages up to the cursor have been confirmed. */
  onProgress(cursor: string, caughtUp: boolean): Promise<void>;
}

/** With no message, the end of the page. */
interface Entry {
  page: FeedPage;
  message?: FeedMessage;
  answer?: Promise<Taker | 'refused'>;
}

type Feed = { cursor: string; pages: AsyncIterable<FeedPage> };

export async function sendInOrder(feed: Feed, sender: FeedSender, wait: RoomWait, listener: Listener): Promise<void> {
  const start = readCursor(feed.cursor);
  const unsent: Entry[] = [];
  const inFlight: Entry[] = [];
  let window = FIRST_WINDOW;
  let lastConfirmed: Entry | undefined;
  for await (const page of feed.pages) {
    sender.forgetProbes();
    unsent.push(...page.messages.map((message) => ({ page, message })), { page });
    while (fillWindow() || (page.caughtUp && inFlight.length > 0)) await confirmFirst();
  }
  while (fillWindow() || inFlight.length > 0) await confirmFirst();

  /** Returns whether any are left unsent. */
  function fillWindow(): boolean {
    for (const entry of unsent.splice(0, window - inFlight.length)) {
      entry.answer = entry.message && sender.send(entry.message);
      // When the connection is lost they all reject, and only the first is waited for.
      entry.answer?.catch(() => {});
      inFlight.push(entry);
    }
    return unsent.length > 0;
  }

  async function confirmFirst(): Promise<void> {
    const [{ page, message, answer }] = inFlight;
    const taker = await answer;
    if (taker === 'refused') return backOff();
    lastConfirmed = inFlight.shift();
    if (!message || !taker) return listener.onProgress(page.cursor, page.caughtUp);
    listener.onConfirm(message, taker);
    wait.reset();
    window = Math.min(MAX_WINDOW, window + GROWTH);
  }

  async function backOff(): Promise<void> {
    await Promise.all(inFlight.map(({ answer }) => answer));
    unsent.unshift(...inFlight.splice(0));
    window = 1;
    sender.forgetProbes();
    // A queue may hold less than a page, so the next run must not begin with the page.
    if (lastConfirmed?.message) {
      // A message's own cursor would forget the day that the feed starts with.
      const { position } = readCursor(lastConfirmed.message.cursor);
      await listener.onProgress(writeCursor({ ...start, position }), false);
    }
    await wait.next(`a queue that is bound to ${sender.exchange}`);
  }
}
