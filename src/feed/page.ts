// Turns a stretch of the log into messages.

import { kindOf } from '../query/change-row.js';
import { hasHosts, isChange } from '../store/format/state.js';
import { loggedZones, logPage } from '../store/read/changes.js';
import { eventsAfter, type LoggedEvent } from '../store/read/events.js';
import { dateOfLoad } from '../store/read/loads.js';
import type { LogHead } from '../store/read/log.js';
import type { Reader } from '../store/read/reader.js';
import { zoneNamesOfLoad } from '../store/read/timeline.js';
import {
  type Cursor,
  cursorName,
  type EventId,
  endOf,
  eventCursor,
  isTooOld,
  type Position,
  WHOLE_EVENT,
} from './cursor.js';
import { eventIdOf } from './start.js';
import { topicOf } from './topics.js';
import type { ChangeMessage, FeedMessage } from './types.js';

/** An event costs several statements, so a page has few. */
const MAX_EVENTS = 64;

export interface MessagePage {
  /** Their lists of nameservers are shared, and must not be changed. */
  messages: FeedMessage[];
  /** Where it was read from. */
  start: Position;
  /** Where the next page starts. */
  end: Position;
}

/** One page's reading. It must all be done inside one `reader.answer`. */
export class PageReader {
  private readonly messages: FeedMessage[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly head: LogHead,
    /** How many more of the log's rows the page may cover. */
    private rowsLeft: number,
    private readonly hostsOf: (set: number) => string[],
  ) {}

  /** A load that has been undone is not in the log, so a position inside it leads to whatever came next. */
  read({ position, since }: Cursor): MessagePage {
    const { reader, head, messages } = this;
    const { number } = position.event;
    const events = eventsAfter(reader, position.zone === WHOLE_EVENT ? number : Math.max(0, number - 1), MAX_EVENTS);
    let end = position;
    for (const event of events) {
      const id = eventIdOf(reader, head, event.number);
      const date = event.kind === 'load' ? event.date : dateOfLoad(reader, event.loadId);
      if (!isTooOld(since, event.number, date)) {
        const hasChanges = event.kind === 'load' && event.added + event.dropped + event.moved > 0;
        const stop =
          hasChanges && this.addChanges(id, date, event.number === number ? position : { zone: 0, domain: '' });
        if (stop) return { messages, start: position, end: stop };
        this.addEvent(event, id, date);
      }
      end = endOf(id);
    }
    // The last events may have gone with their zone.
    if (events.length === 0 && (number < head.lastEvent || position.zone !== WHOLE_EVENT))
      end = endOf(eventIdOf(reader, head, head.lastEvent));
    return { messages, start: position, end };
  }

  /** Returns where it stopped, if the page is full. */
  private addChanges(event: EventId, date: string, after: Omit<Position, 'event'>): Position | undefined {
    const { reader, messages } = this;
    const { loadId } = event;
    for (const zone of loggedZones(reader, loadId, after.zone)) {
      const prefix = `${eventCursor(event)}.${zone.id}.`;
      const [added, dropped, moved] = ['added', 'dropped', 'moved'].map((change) => topicOf(change, zone.name));
      const topics = { added, dropped, moved };
      const from = zone.id === after.zone ? after.domain : '';
      const part = { date, load: loadId, zone };
      const { names, priors, states } = logPage(reader, part, { kind: 'logged' }, from, this.rowsLeft);
      for (let at = 0; at < names.length; at++) {
        if (!isChange(priors[at], states[at])) continue;
        const domain = names[at];
        const change = kindOf(priors[at], states[at]);
        const message: ChangeMessage = {
          type: 'change',
          topic: topics[change],
          date,
          zone: zone.name,
          domain,
          change,
          load_id: loadId,
          cursor: prefix + cursorName(domain),
        };
        if (hasHosts(states[at])) message.nameservers = this.hostsOf(states[at]);
        if (hasHosts(priors[at])) message.old_nameservers = this.hostsOf(priors[at]);
        messages.push(message);
      }
      this.rowsLeft -= names.length;
      if (this.rowsLeft === 0) return { event, zone: zone.id, domain: names[names.length - 1] };
    }
  }

  private addEvent(event: LoggedEvent, id: EventId, date: string): void {
    const cursor = eventCursor(id);
    const load_id = event.loadId;
    if (event.kind === 'undone') this.messages.push({ type: 'undone', load_id, zones: event.zones, date, cursor });
    else {
      const { added, dropped, moved } = event;
      const zones = zoneNamesOfLoad(this.reader, load_id);
      // Its zones have been removed, and its changes with them.
      if (zones.length === 0 && added + dropped + moved > 0) return;
      this.messages.push({ type: 'load', load_id, zones, date, added, dropped, moved, cursor });
    }
  }
}
