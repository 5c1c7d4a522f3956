// A database's log, read a page at a time. No transaction outlasts a call.
import { memoize } from '../shared/memoize.js';
import { Lease } from '../store/read/lease.js';
import { type LogHead, logHead } from '../store/read/log.js';
import { hostsFinder } from '../store/read/nameservers.js';
import type { Reader } from '../store/read/reader.js';
import { type Cursor, isBefore, type Position, WHOLE_EVENT } from './cursor.js';
import { type MessagePage, readPage } from './page.js';
import { checkCursor, findStart } from './start.js';
import type { FeedStart } from './types.js';

/** How often a follower looks for news. */
export const POLL_MS = 200;

/** Each call throws at once, with the code `locked`, if a writer has the file. */
export class FeedLog {
  readonly lease: Lease;
  /** The same few sets of nameservers come up on every page. */
  private hosts: { reader: Reader; version: string; find: (set: number) => string[] } | undefined;

  constructor(path: string) {
    this.lease = new Lease(path);
  }

  head(): LogHead {
    return this.lease.peek(logHead);
  }

  start(start: FeedStart): Cursor {
    return this.lease.read((reader) => findStart(reader, start));
  }

  /** Throws `bad-cursor` if the position is lost. With `unchecked`, the caller answers for that by the page's `head`. */
  read(cursor: Cursor, { unchecked = false } = {}): MessagePage {
    return this.lease.read((reader) => {
      const head = logHead(reader);
      if (!unchecked) checkCursor(reader, head, cursor);
      if (this.hosts?.reader !== reader || this.hosts.version !== head.version)
        this.hosts = { reader, version: head.version, find: memoize(hostsFinder(reader)) };
      return readPage(reader, head, this.hosts.find, cursor);
    });
  }

  close(): void {
    this.lease.close();
  }
}

export function isCaughtUp(position: Position, { lastEvent }: LogHead): boolean {
  return !isBefore(position, { event: { ...position.event, number: lastEvent }, zone: WHOLE_EVENT, domain: '' });
}
