// Prints the feed, for `changes --follow`.

import { openFeed } from '../feed/follow.js';
import type { ChangeMessage, FeedMessage } from '../feed/types.js';
import { compileFilters } from '../query/filter/filters.js';
import { checkSelection, hostFilter, needsNameservers } from '../query/filter/selection.js';
import { matches } from '../query/pattern.js';
import type { ChangeSelection } from '../query/types.js';
import { wrongUsage } from '../shared/options.js';
import { toUnicode } from '../shared/text.js';
import { type Flags, RowPrinter } from './answers.js';
import { withDatabase } from './ask.js';
import { pastsFinder } from './follow-pasts.js';
import { toJson } from './formats.js';
import { interruptibly } from './status.js';
import { print, warn } from './terminal.js';

interface Output {
  add(message: FeedMessage): void;
  flush(): void;
}

/** Goes on until --limit, a signal or an error. */
export async function followChanges(
  selection: ChangeSelection,
  columns: string[],
  flags: Flags & { after?: string },
): Promise<void> {
  if (flags.format === 'json') wrongUsage('a JSON array has an end, and --follow has none. Use --format jsonl');
  const takes = await changeTest(selection, flags);
  const output = flags.format === 'jsonl' ? messageOutput(flags) : rowOutput(columns, flags);
  const pastOf = pastsFinder(selection, flags);
  let cursor = '';
  let left = flags.limit ?? Number.POSITIVE_INFINITY;
  const follow = async (signal?: AbortSignal): Promise<void> => {
    const feed = openFeed(flags.db, { since: selection.since, after: flags.after, signal });
    cursor = feed.cursor;
    output.flush();
    if (left === 0) return;
    for await (const page of feed.pages) {
      for (const message of page.messages) {
        if (message.type === 'change' ? !takes.change(message) : !takes.zones(message.zones)) continue;
        const past = message.type === 'change' && pastOf ? await pastOf(message) : {};
        if (!past) continue;
        output.add({ ...message, ...past });
        if (message.type === 'change' && --left === 0) return output.flush();
      }
      output.flush();
      cursor = page.cursor;
    }
    signal?.throwIfAborted();
  };
  // A handler for signals could not run while a slow regular expression does.
  await (selection.regex ? follow() : interruptibly(() => `To go on from here, give --after ${cursor}`, follow));
}

async function changeTest(
  selection: ChangeSelection,
  flags: Flags,
): Promise<{ change(message: ChangeMessage): boolean; zones(zones: string[]): boolean }> {
  checkSelection(selection);
  const pattern = compileFilters(selection);
  const byHosts = hostFilter(selection, (hosts?: string[]) => hosts);
  const { zone } = selection;
  const only = await withDatabase(flags, (db) => {
    // It throws if they are needed and not stored.
    Array.from(db.changes({ zone, nameservers: needsNameservers(selection), limit: 1 }));
    return zone === undefined ? undefined : db.stats({ zone }).zones[0].zone;
  });
  return {
    change: ({ zone, change, domain, old_nameservers, nameservers }) =>
      zone === (only ?? zone) &&
      change === (selection.kind ?? change) &&
      byHosts(old_nameservers, nameservers) &&
      matches(pattern, domain),
    zones: (zones) => only === undefined || zones.includes(only),
  };
}

/** The feed's messages as they are, with their cursors. */
function messageOutput({ unicode }: Flags): Output {
  let text = '';
  return {
    add(message) {
      const decoded =
        unicode && message.type === 'change' ? { ...message, domain: toUnicode(message.domain) } : message;
      text += `${toJson(decoded)}\n`;
    },
    flush() {
      print(text);
      text = '';
    },
  };
}

function rowOutput(columns: string[], flags: Flags): Output {
  const printer = new RowPrinter(columns, { ...flags, limit: undefined }, true);
  return {
    add(message) {
      if (message.type === 'change')
        printer.add(columns.map((column) => message[column as keyof ChangeMessage] ?? null));
      if (message.type !== 'undone') return;
      printer.flush();
      warn(
        `load ${message.load_id} of ${message.zones.join(', ')} was undone: its changes of ${message.date} no longer hold`,
      );
    },
    flush: () => printer.flush(),
  };
}
