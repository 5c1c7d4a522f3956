// Prints the feed, for `changes --follow`.

import { openFeed } from '../feed/follow.js';
import type { ChangeMessage, FeedMessage } from '../feed/types.js';
import { compileFilters } from '../query/filter/filters.js';
import { checkSelection, hostFilter, needsNameservers } from '../query/filter/selection.js';
import { matches } from '../query/pattern.js';
import type { Change, ChangeSelection } from '../query/types.js';
import { wrongUsage } from '../shared/options.js';
import { toUnicode } from '../shared/text.js';
import { cellsOf, type Flags, RowPrinter } from './answers.js';
import { columnsOf, withDatabase } from './ask.js';
import { toJson } from './formats.js';
import { optionsOf, type QuestionFlags } from './question-flags.js';
import { interruptibly } from './status.js';
import { print, warn } from './terminal.js';

type Past = Pick<Change, 'first_seen'>;
/** From a change to what is added to it, or to nothing if it is left out. */
type PastOf = (message: ChangeMessage) => Promise<Past | undefined>;

interface Output {
  add(message: FeedMessage): void;
  flush(): void;
}

/** Goes on until --limit, a signal or an error. */
export async function followChanges(flags: QuestionFlags & { after?: string }): Promise<void> {
  const selection: ChangeSelection = optionsOf('changes', flags);
  if (flags.format === 'json') wrongUsage('a JSON array has an end, and --follow has none. Use --format jsonl');
  const takes = await messageTest(selection, flags);
  const output =
    flags.format === 'jsonl' ? messageOutput(flags) : rowOutput(columnsOf('changes', selection, flags), flags);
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
        if (!takes(message)) continue;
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

async function messageTest(selection: ChangeSelection, flags: Flags): Promise<(message: FeedMessage) => boolean> {
  checkSelection(selection);
  const pattern = compileFilters(selection);
  const byHosts = hostFilter(selection, (hosts?: string[]) => hosts);
  const { zone } = selection;
  const only = await withDatabase(flags, (db) => {
    // It throws if they are needed and not stored.
    Array.from(db.changes({ zone, nameservers: needsNameservers(selection), limit: 1 }));
    return zone === undefined ? undefined : db.stats({ zone }).zones[0].zone;
  });
  return (message) => {
    if (message.type !== 'change') return only === undefined || message.zones.includes(only);
    if (message.zone !== (only ?? message.zone) || message.change !== (selection.kind ?? message.change)) return false;
    return byHosts(message.old_nameservers, message.nameservers) && matches(pattern, message.domain);
  };
}

/** The feed's messages as they are, with their cursors. */
function messageOutput({ unicode }: Flags): Output {
  let text = '';
  return {
    add(message) {
      if (unicode && message.type === 'change') message.domain = toUnicode(message.domain);
      text += `${toJson(message)}\n`;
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
      if (message.type === 'change') printer.add(cellsOf(message, columns));
      if (message.type !== 'undone') return;
      printer.flush();
      const { load_id, zones, date } = message;
      warn(`load ${load_id} of ${zones.join(', ')} was undone: its changes of ${date} no longer hold`);
    },
    flush: () => printer.flush(),
  };
}

/** The feed's messages do not tell a name's past, so if a filter needs that, the database is asked. */
function pastsFinder({ new: isNew, returned, firstSeen, minAge }: ChangeSelection, flags: Flags): PastOf | undefined {
  if (!(isNew || returned || firstSeen || minAge)) return undefined;
  const pasts = new Map<string, Past>();
  let part = '';
  return async ({ date, zone, domain, load_id }) => {
    if (part !== `${load_id} ${zone}`) {
      part = `${load_id} ${zone}`;
      pasts.clear();
      await withDatabase(flags, (db) => {
        for (const row of db.changes({ zone, since: date, until: date, new: isNew, returned, firstSeen, minAge }))
          if (row.load_id === load_id) pasts.set(row.domain, firstSeen ? { first_seen: row.first_seen } : {});
      });
    }
    return pasts.get(domain);
  };
}
