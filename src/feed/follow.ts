// The feed, for one reader in this process.

import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_DB } from '../shared/defaults.js';
import { codeOf, hasReason } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import { whenUnlocked } from '../shared/waiting.js';
import { BRIEFLY } from '../store/read/lease.js';
import { Reader } from '../store/read/reader.js';
import { type Cursor, writeCursor } from './cursor.js';
import { FeedLog, isCaughtUp, POLL_MS } from './log.js';
import { findStart } from './start.js';
import { Filter, readPattern } from './topics.js';
import type { FeedMessage, FollowOptions } from './types.js';

const OPTIONS = ['topics', 'keyword', 'after', 'since', 'live', 'signal'];

/** @internal */
export interface FeedPage {
  /** Those that the topics and keywords take, which may be none. */
  messages: FeedMessage[];
  /** Goes on from the end of this page. Unlike a message's, it remembers `since`. */
  cursor: string;
  /** Whether the log had no more when this was read. */
  caughtUp: boolean;
}

/**
 * The changes, loads and undos of a database in the order in which they happened, and then new ones as they come.
 * The start is fixed by this call, which throws if it is wrong. No transaction is held between messages. It waits for
 * a database that is locked or has gone, and throws the code `query` if another takes its place or `prune` overtakes it.
 */
export function follow(path: string = DEFAULT_DB, options: FollowOptions = {}): AsyncIterableIterator<FeedMessage> {
  // A misspelt `after` would lose changes without a word.
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) wrongUsage(`follow() has no option "${unknown}". Its options are ${OPTIONS.join(', ')}`);
  const { pages } = openFeed(path, options);
  return (async function* () {
    for await (const { messages } of pages) {
      for (const message of messages) {
        if (options.signal?.aborted) return;
        yield ownCopy(message);
      }
    }
  })();
}

/** @internal As `follow`, a page at a time. `cursor` is the start's. While it is caught up, it gives no pages. */
export function openFeed(path: string, options: FollowOptions): { cursor: string; pages: AsyncGenerator<FeedPage> } {
  const topics = [options.topics ?? []].flat().map(readPattern);
  const filter = new Filter(topics.length > 0 ? topics : ['#'], [options.keyword ?? []].flat());
  const reader = new Reader(path);
  try {
    const cursor = reader.answerOnce(() => findStart(reader, options));
    return { cursor: writeCursor(cursor), pages: pagesFrom(path, cursor, filter, options) };
  } finally {
    reader.close();
  }
}

async function* pagesFrom(path: string, cursor: Cursor, filter: Filter, how: FollowOptions): AsyncGenerator<FeedPage> {
  const { live = true, signal } = how;
  const log = new FeedLog(path);
  try {
    while (!signal?.aborted) {
      const page = live ? unlessAway(() => log.read(cursor)) : await whenUnlocked(() => log.read(cursor), BRIEFLY);
      const caughtUp = !page || isCaughtUp(page.end, page.head);
      if (caughtUp) log.close();
      if (page && page.end !== cursor.position) {
        cursor.position = page.end;
        const messages = page.messages.filter((message) => filter.takes(message));
        yield { messages, cursor: writeCursor(cursor), caughtUp };
      }
      if (!caughtUp) await nextTurn();
      else if (live) await sleep(POLL_MS, undefined, { signal }).catch(() => {});
      else return;
    }
  } finally {
    log.close();
  }
}

/** A page's messages share their lists of nameservers. */
function ownCopy(message: FeedMessage): FeedMessage {
  if (message.type !== 'change') return message;
  if (message.nameservers) message.nameservers = [...message.nameservers];
  if (message.old_nameservers) message.old_nameservers = [...message.old_nameservers];
  return message;
}

/** Undefined while the database is locked, or missing or empty as when it is being replaced. */
function unlessAway<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === 'locked' || hasReason(error, 'nothing-loaded')) return undefined;
    throw error;
  }
}
