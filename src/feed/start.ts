// Finds where a feed starts, and whether the log still goes on from a position. Call these inside `reader.answer`.

import { newestDay } from '../query/scope.js';
import { checkDay } from '../shared/days.js';
import { ZoneloadError } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import { eventOfLoad, identifyEvent, oldChecksumOf } from '../store/read/events.js';
import { firstLoadSince, type LogHead, logHead } from '../store/read/log.js';
import type { Reader } from '../store/read/reader.js';
import { badCursor, type Cursor, type EventId, endOf, readCursor, WHOLE_EVENT } from './cursor.js';
import type { FeedStart } from './types.js';

export function eventIdOf(reader: Reader, { database }: LogHead, number: number): EventId {
  return { database, number, ...identifyEvent(reader, number) };
}

export function findStart(reader: Reader, { after, since }: FeedStart): Cursor {
  const head = logHead(reader);
  if (after !== undefined && since !== undefined) wrongUsage('give "after" or "since", not both');
  if (after !== undefined) return checkCursor(reader, head, readCursor(after));
  const date = since === undefined ? undefined : firstDay(reader, head, since);
  const first = date === undefined ? null : firstLoadSince(reader, date);
  const number = first === null ? head.lastEvent : eventOfLoad(reader, first) - 1;
  return {
    position: endOf(eventIdOf(reader, head, number)),
    since: date === undefined ? undefined : { date, lastEvent: head.lastEvent },
  };
}

/** Throws `bad-cursor` unless everything after the position can still be read. */
export function checkCursor(reader: Reader, head: LogHead, cursor: Cursor): Cursor {
  const fault = faultOf(reader, head, cursor);
  if (fault !== undefined) throw badCursor(fault);
  return cursor;
}

/** Why the log can no longer be read from a position, if it cannot. */
export function faultOf(reader: Reader, head: LogHead, { position, since }: Cursor): string | undefined {
  const { event, zone } = position;
  if (event.database !== head.database) return 'the cursor is from another database, or this one has been replaced';
  if (event.number > head.lastEvent || !isSameEvent(reader, event))
    return 'the cursor is from a history that this database does not have, as after a backup is restored';
  const firstUnread = zone === WHOLE_EVENT ? event.number + 1 : event.number;
  const isUnwanted = since && since.lastEvent >= head.lastPrunedEvent && since.date >= (head.prunedBefore ?? '');
  if (firstUnread <= head.lastPrunedEvent && !isUnwanted)
    return `changes after the cursor have been pruned. The log now starts on ${head.prunedBefore}`;
}

function isSameEvent(reader: Reader, event: EventId): boolean {
  const { loadId, checksum } = identifyEvent(reader, event.number);
  if (event.checksum === checksum) return true;
  // Earlier releases named no load in a cursor that lay between two events.
  return [0, loadId].includes(event.loadId) && event.checksum === oldChecksumOf(reader, event.loadId);
}

function firstDay(reader: Reader, { prunedBefore }: LogHead, since: string): string | undefined {
  if (since === 'latest') return newestDay(reader);
  checkDay('--since', since);
  if (prunedBefore !== null && since < prunedBefore)
    throw new ZoneloadError('query', `changes before ${prunedBefore} have been pruned. Ask from that day on`);
  return since;
}
