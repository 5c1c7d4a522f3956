// Turns a stretch of the log into messages.

import { kindOf } from '../query/change-log.js';
import { hasHosts, isChange } from '../store/format/state.js';
import { type LogPage, loggedZones, logPage } from '../store/read/changes.js';
import { eventsAfter, type LoggedEvent } from '../store/read/events.js';
import { dateOfLoad } from '../store/read/loads.js';
import type { LogHead } from '../store/read/log.js';
import type { Reader } from '../store/read/reader.js';
import { zoneNamesOfLoad } from '../store/read/timeline.js';
import { type Cursor, cursorName, endOf, eventCursor, isTooOld, type Position, WHOLE_EVENT } from './cursor.js';
import { eventIdOf } from './start.js';
import { topicOf } from './topics.js';
import type { ChangeMessage, FeedMessage } from './types.js';

/** Of the log's rows, and of its events, each of which costs several statements. */
const [MAX_ROWS, MAX_EVENTS] = [512, 64];

export interface MessagePage {
  /** Their lists of nameservers are shared, and must not be changed. */
  messages: FeedMessage[];
  /** Where it was read from, and where the next page starts. */
  start: Position;
  end: Position;
  head: LogHead;
}

type HostsOf = (set: number) => string[];

/** Call it inside `reader.answer`. An undone load is not in the log, so a position in it leads to whatever came next. */
export function readPage(reader: Reader, head: LogHead, hostsOf: HostsOf, cursor: Cursor): MessagePage {
  const { position: start, since } = cursor;
  const { number } = start.event;
  const page: MessagePage = { messages: [], start, end: start, head };
  const events = eventsAfter(reader, start.zone === WHOLE_EVENT ? number : Math.max(0, number - 1), MAX_EVENTS);
  let rowsLeft = MAX_ROWS;
  for (const event of events) {
    const id = eventIdOf(reader, head, event.number);
    const date = event.kind === 'load' ? event.date : dateOfLoad(reader, event.loadId);
    page.end = endOf(id);
    if (isTooOld(since, event.number, date)) continue;
    const after = event.number === number ? start : { zone: 0, domain: '' };
    for (const zone of hasChanges(event) ? loggedZones(reader, id.loadId, after.zone) : []) {
      const from = zone.id === after.zone ? after.domain : '';
      const rows = logPage(reader, { date, load: id.loadId, zone }, { kind: 'logged' }, from, rowsLeft);
      addChanges(page.messages, rows, `${eventCursor(id)}.${zone.id}.`, hostsOf);
      rowsLeft -= rows.names.length;
      if (rowsLeft === 0) return { ...page, end: { event: id, zone: zone.id, domain: rows.names.at(-1) as string } };
    }
    page.messages.push(...messagesOf(reader, event, date, eventCursor(id)));
  }
  // The last events may have gone with their zone.
  if (events.length === 0 && (number < head.lastEvent || start.zone !== WHOLE_EVENT))
    page.end = endOf(eventIdOf(reader, head, head.lastEvent));
  return page;
}

function hasChanges(event: LoggedEvent): boolean {
  return event.kind === 'load' && event.added + event.dropped + event.moved > 0;
}

/** `prefix` is what their cursors start with. */
function addChanges(messages: FeedMessage[], rows: LogPage, prefix: string, hostsOf: HostsOf): void {
  const { part, names, priors, states } = rows;
  const [date, zone, load_id] = [part.date, part.zone.name, part.load];
  const topics = { added: topicOf('added', zone), dropped: topicOf('dropped', zone), moved: topicOf('moved', zone) };
  for (let at = 0; at < names.length; at++) {
    if (!isChange(priors[at], states[at])) continue;
    const domain = names[at];
    const change = kindOf(priors[at], states[at]);
    const topic = topics[change];
    const cursor = prefix + cursorName(domain);
    const message: ChangeMessage = { type: 'change', topic, date, zone, domain, change, load_id, cursor };
    if (hasHosts(states[at])) message.nameservers = hostsOf(states[at]);
    if (hasHosts(priors[at])) message.old_nameservers = hostsOf(priors[at]);
    messages.push(message);
  }
}

/** The event's own message, unless its zones have been removed, and its changes with them. */
function messagesOf(reader: Reader, event: LoggedEvent, date: string, cursor: string): FeedMessage[] {
  const load_id = event.loadId;
  if (event.kind === 'undone') return [{ type: 'undone', load_id, zones: event.zones, date, cursor }];
  const { added, dropped, moved } = event;
  const zones = zoneNamesOfLoad(reader, load_id);
  if (zones.length === 0 && hasChanges(event)) return [];
  return [{ type: 'load', load_id, zones, date, added, dropped, moved, cursor }];
}
