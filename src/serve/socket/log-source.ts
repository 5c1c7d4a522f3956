// Serves every client from the log. Live or far behind, a client is only a position in it, and takes a page when it has room.

import { type Position, writeCursor } from '../../feed/cursor.js';
import { type FeedLog, isCaughtUp, POLL_MS } from '../../feed/log.js';
import { faultOf } from '../../feed/start.js';
import type { Filter } from '../../feed/topics.js';
import type { FeedStart } from '../../feed/types.js';
import { codeOf } from '../../shared/errors.js';
import { isSameHead, type LogHead, logHead } from '../../store/read/log.js';
import { Refusal } from '../http/respond.js';
import { SharedPage } from './batch.js';
import type { Client, Follower } from './client.js';
import { Subscriptions } from './subscriptions.js';

/** How long the feed may keep the thread from other requests. */
const TURN_MS = 4;
const MAX_PAGES = 16;

export class LogSource {
  private readonly clients = new Map<Client, Subscriptions>();
  /** Those that may have something to read, in the order of their turns. */
  private readonly ready = new Set<Client>();
  /** Those whose SUBSCRIBE waits for the database, each with the function that lets it try again. */
  private readonly waiting = new Map<Client, () => void>();
  /** Those that were used last, by their cursors. Clients take turns, so those that keep up want the same few. */
  private readonly pages = new Map<string, SharedPage>();
  private readonly polling = setInterval(() => this.poll(), POLL_MS);
  private head: LogHead | undefined;
  private turn: NodeJS.Immediate | undefined;
  private lastError = '';

  constructor(
    private readonly log: FeedLog,
    private readonly report: (error: unknown) => void,
  ) {}

  follow(client: Client): Follower {
    const subscriptions = new Subscriptions();
    this.clients.set(client, subscriptions);
    return {
      subscriptions: subscriptions.byTopic,
      subscribe: (filters, start) => this.subscribe(client, subscriptions, filters, start),
      unsubscribe: (topic) => subscriptions.remove(topic),
      drained: () => this.wake(client),
      end: () => {
        this.clients.delete(client);
        this.waiting.delete(client);
      },
    };
  }

  close(): void {
    clearInterval(this.polling);
    clearImmediate(this.turn);
    this.clients.clear();
    this.ready.clear();
  }

  /** It waits for as long as the database cannot be read, as the subscriptions that exist do. */
  private async subscribe(client: Client, own: Subscriptions, filters: Filter[], start: FeedStart): Promise<string> {
    for (;;) {
      try {
        const cursor = this.log.start(start);
        this.refresh();
        const keepsPosition = start.after === undefined && start.since === undefined;
        for (const filter of filters) own.add(filter, cursor, keepsPosition);
        this.wake(client);
        return writeCursor(own.last() ?? cursor);
      } catch (error) {
        if (!['locked', 'database'].includes(codeOf(error))) throw error;
        this.noteError(error);
      }
      await new Promise<void>((retry) => this.waiting.set(client, retry));
    }
  }

  private wake(client: Client): void {
    if (!this.clients.has(client)) return;
    this.ready.add(client);
    this.turn ??= setImmediate(() => this.serve());
  }

  private poll(): void {
    if (this.clients.size === 0) return;
    try {
      this.refresh();
      for (const client of this.ready) this.wake(client);
      for (const retry of this.waiting.values()) retry();
      this.waiting.clear();
    } catch (error) {
      this.noteError(error);
    }
  }

  /** If the log has changed, ends the subscriptions that it has lost, and wakes the rest. */
  private refresh(): void {
    if (isSameHead(this.log.head(), this.head)) return;
    this.log.lease.peek((reader) => {
      const head = logHead(reader);
      for (const [client, subscriptions] of this.clients) {
        for (const [topic, cursor] of subscriptions.byTopic) {
          const fault = faultOf(reader, head, cursor);
          if (fault === undefined) continue;
          subscriptions.remove(topic);
          client.refuse(new Refusal('cursor', fault), { topic });
          client.send([JSON.stringify({ type: 'unsubscribed', topic })]);
        }
        this.wake(client);
      }
      this.head = head;
      this.pages.clear();
    });
  }

  private serve(): void {
    const until = performance.now() + TURN_MS;
    let more = false;
    // A client that is added again comes round again.
    for (const client of this.ready) {
      more = performance.now() > until;
      if (more) break;
      this.ready.delete(client);
      try {
        if (this.sendPage(client)) this.ready.add(client);
      } catch (error) {
        // It keeps its position, and the next poll tries again.
        this.ready.add(client);
        this.noteError(error);
        break;
      }
    }
    this.turn = more ? setImmediate(() => this.serve()) : undefined;
  }

  /** Returns whether the client may take another. */
  private sendPage(client: Client): boolean {
    const subscriptions = this.clients.get(client);
    const last = subscriptions?.last();
    if (!subscriptions || !last || !this.head || client.isBehind || isCaughtUp(last.position, this.head)) return false;
    const page = this.pageAfter(last.position);
    if (page) {
      client.send(subscriptions.take(page));
      this.lastError = '';
    } else this.refresh();
    return true;
  }

  /** Undefined if the log has changed since `head`, so that the position must be checked again. */
  private pageAfter(position: Position): SharedPage | undefined {
    const key = writeCursor({ position });
    let page = this.pages.get(key);
    if (!page) {
      const read = this.log.read({ position }, { unchecked: true });
      if (!isSameHead(read.head, this.head)) return undefined;
      page = new SharedPage(read);
      // With nobody else to want it, keeping it would only burden the garbage collector.
      if (this.ready.size === 0) return page;
      if (this.pages.size === MAX_PAGES) this.pages.delete(this.pages.keys().next().value as string);
    }
    this.pages.delete(key);
    this.pages.set(key, page);
    return page;
  }

  /** A lock passes by itself. Anything else is reported once. */
  private noteError(error: unknown): void {
    if (codeOf(error) === 'locked' || String(error) === this.lastError) return;
    this.lastError = String(error);
    this.report(error);
  }
}
