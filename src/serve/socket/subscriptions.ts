// One client's subscriptions to the log. Each has its own position, since each may start with its own cursor.
import { type Cursor, isBefore, isTooOld, type Position } from '../../feed/cursor.js';
import type { Filter } from '../../feed/topics.js';
import { LIMITS } from '../limits.js';
import type { SharedPage } from './batch.js';

const OWED = 1;
const SENT = 2;

/** What its filter takes, from after `start` up to its position, has been sent. */
export interface Subscription extends Cursor {
  filter: Filter;
  start: Position;
}

export class Subscriptions {
  readonly byTopic = new Map<string, Subscription>();
  /** Ended ones that were ahead of another, which must still not repeat what they sent. */
  private ended: Subscription[] = [];
  /** The load of the last change sent, until its own message has followed. */
  private openLoad: number | undefined;

  /** With `keepsPosition`, one that replaces another goes on from where that was. */
  add(filter: Filter, cursor: Cursor, keepsPosition: boolean): void {
    const [topic] = filter.topics;
    const { position, since } = (keepsPosition && this.byTopic.get(topic)) || cursor;
    if (keepsPosition) this.remove(topic);
    this.byTopic.set(topic, { filter, start: position, position, since });
  }

  remove(topic: string): void {
    const subscription = this.byTopic.get(topic);
    this.byTopic.delete(topic);
    if (subscription && this.ended.length < LIMITS.subscriptions) this.ended.push(subscription);
    this.forgetPassed();
  }

  /** The one that is furthest behind. The others wait for it, so that messages keep the order of the log. */
  last(): Subscription | undefined {
    let last: Subscription | undefined;
    for (const one of this.byTopic.values()) if (!last || isBefore(one.position, last.position)) last = one;
    return last;
  }

  /** The texts to send of the page that follows `last()`. Every subscription moves on to its end. */
  take(shared: SharedPage): string[] {
    const { messages, end } = shared.page;
    const marks = new Uint8Array(messages.length);
    for (const ended of this.ended) mark(marks, shared, ended, 0);
    for (const subscription of this.byTopic.values()) {
      mark(marks, shared, subscription, OWED);
      if (isBefore(subscription.position, end)) subscription.position = end;
    }
    this.forgetPassed();
    const texts: string[] = [];
    for (let at = 0; at < messages.length; at++) {
      if (marks[at] === 0) continue;
      const { type, load_id } = messages[at];
      // A load's message comes again if more of its changes have come since.
      if (marks[at] !== OWED && !(type === 'load' && load_id === this.openLoad)) continue;
      this.openLoad = type === 'change' ? load_id : undefined;
      texts.push(shared.textOf(at));
    }
    return texts;
  }

  private forgetPassed(): void {
    if (this.ended.length === 0) return;
    const last = this.last();
    this.ended = this.ended.filter(({ position }) => last && isBefore(last.position, position));
  }
}

/** Marks what the subscription takes: as SENT up to its position, and with `later` after it. */
function mark(marks: Uint8Array, shared: SharedPage, subscription: Subscription, later: number): void {
  const { filter, since } = subscription;
  const { messages } = shared;
  const first = shared.indexAfter(subscription.start);
  if (first === messages.length) return;
  const unsent = shared.indexAfter(subscription.position);
  for (const at of shared.candidates(filter.literals)) {
    const message = messages[at];
    const isOld =
      since && message.date < since.date && isTooOld(since, shared.positionOf(at).event.number, message.date);
    if (at >= first && !isOld && filter.takes(message)) marks[at] |= at < unsent ? SENT : later;
  }
}
