// Messages that many clients are served from.
import { isBefore, type Position, readCursor } from '../../feed/cursor.js';
import type { MessagePage } from '../../feed/page.js';
import type { FeedMessage } from '../../feed/types.js';

export class Batch {
  private readonly texts: (string | undefined)[];
  private index: { names: string; starts: number[]; others: number[] } | undefined;

  constructor(readonly messages: FeedMessage[]) {
    this.texts = new Array(messages.length);
  }

  textOf(at: number): string {
    this.texts[at] ??= this.write(this.messages[at]);
    return this.texts[at];
  }

  /**
   * The messages that a filter with these literals may take, in no order. One search of all the
   * names together is many times faster than one for each.
   */
  candidates(literals: string[] | undefined): Iterable<number> {
    if (!literals) return this.messages.keys();
    this.index ??= this.joinNames();
    const { names, starts, others } = this.index;
    const found = [...others];
    for (const literal of literals) {
      for (let hit = names.indexOf(literal); hit >= 0; ) {
        const next = firstWhere(starts.length, (at) => starts[at] > hit);
        found.push(next - 1);
        hit = names.indexOf(literal, starts[next] ?? names.length);
      }
    }
    return literals.length > 1 ? new Set(found) : found;
  }

  protected write(message: FeedMessage): string {
    return JSON.stringify(message);
  }

  private joinNames(): NonNullable<Batch['index']> {
    const lines = this.messages.map((message) => (message.type === 'change' ? message.domain : ''));
    const starts: number[] = [];
    let length = 0;
    for (const line of lines) {
      starts.push(length);
      length += line.length + 1;
    }
    return { names: lines.join('\n'), starts, others: [...lines.keys()].filter((at) => lines[at] === '') };
  }
}

export class SharedPage extends Batch {
  /** The parts of a change's text that its neighbours have too. */
  private readonly parts = new Map<string, { loadId: number; head: string; middle: string }>();

  constructor(readonly page: MessagePage) {
    super(page.messages);
  }

  positionOf(at: number): Position {
    return readCursor(this.messages[at].cursor).position;
  }

  /** The index of the first message after the position. */
  indexAfter(position: Position): number {
    if (!isBefore(this.page.start, position)) return 0;
    if (!isBefore(position, this.page.end)) return this.messages.length;
    return firstWhere(this.messages.length, (at) => isBefore(position, this.positionOf(at)));
  }

  /** As JSON.stringify, but faster. Of what a stored name may hold, only its escapes need escaping. */
  protected override write(message: FeedMessage): string {
    if (message.type !== 'change' || message.domain.includes('\\')) return super.write(message);
    const { topic, date, zone, domain, change, load_id, cursor, nameservers, old_nameservers } = message;
    let parts = this.parts.get(topic);
    if (parts?.loadId !== load_id) {
      const head = `${JSON.stringify({ type: 'change', topic, date, zone }).slice(0, -1)},"domain":"`;
      const middle = `","change":"${change}","load_id":${load_id},"cursor":"`;
      parts = { loadId: load_id, head: flat(head), middle: flat(middle) };
      this.parts.set(topic, parts);
    }
    let text = `${parts.head}${domain}${parts.middle}${cursor}`;
    if (!nameservers && !old_nameservers) return `${text}"}`;
    if (nameservers) text += `","nameservers":${hostsText(nameservers)}`;
    if (old_nameservers) text += `${nameservers ? '' : '"'},"old_nameservers":${hostsText(old_nameservers)}`;
    return `${text}}`;
  }
}

const hostTexts = new WeakMap<string[], string>();

function hostsText(hosts: string[]): string {
  const known = hostTexts.get(hosts);
  return known ?? (hostTexts.set(hosts, JSON.stringify(hosts)).get(hosts) as string);
}

/** V8 keeps a joined text as a tree of its pieces, which would be walked again for each message. */
function flat(text: string): string {
  return Buffer.from(text).toString();
}

/** The first index at which the test holds, given that it holds from there on; or `length`. */
function firstWhere(length: number, holds: (at: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
