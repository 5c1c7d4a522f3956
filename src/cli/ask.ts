// Asks a database or shards, as the library's users do, and shows the answer.
import { openDatabase, QUESTIONS, type QuestionName, questionFor, type ZoneDatabase } from '../query/database.js';
import { keepFreedMemory } from '../shared/allocator.js';
import { wrongUsage } from '../shared/options.js';
import { formatOf, type Layout, type Rows, showObjects, showRows } from './answers.js';
import { type Explaining, type Source, tellCaveats } from './caveats.js';
import { optionsOf, type QuestionFlags } from './question-flags.js';
import { warn } from './terminal.js';

type Use<Opened, Result> = (opened: Opened) => Result | Promise<Result>;

interface Showing<Row> extends Omit<Layout<Row>, 'columns'>, Explaining<Row> {
  /** Options of the library that no flag gives. */
  more?: object;
}

/** Opens the database or the shards that the flags name, for as long as `use` runs. Then it tells of zones in trouble. */
export async function withSource<Result>(flags: QuestionFlags, use: Use<Source, Result>): Promise<Result> {
  const { shards, amqp, timeout, fewSeeks, sqlZone } = flags;
  if (shards === undefined && (amqp ?? timeout) !== undefined) wrongUsage('--amqp and --timeout need --shards FILE');
  keepFreedMemory();
  const source =
    shards === undefined
      ? openDatabase(flags.db, { ownsProcess: true, fewSeeks, sqlZone })
      : await (await import('../broker/shard-queries/open.js')).openShards(shards, { amqp, timeout, onNotice: warn });
  try {
    const result = await use(source);
    await tellCaveats(source, flags);
    return result;
  } finally {
    await source.close();
  }
}

/** The same, where the flags cannot name shards. */
export function withDatabase<Result>(flags: QuestionFlags, use: Use<ZoneDatabase, Result>): Promise<Result> {
  return withSource(flags, (source) => use(source as ZoneDatabase));
}

/** Shows a question's rows, or with --count their number. Resolves to how many rows it has read, or counted. */
export function showAnswer<Row>(
  command: QuestionName,
  argument: unknown,
  flags: QuestionFlags,
  { more, explain, sees, shows, whole }: Showing<Row> = {},
): Promise<number> {
  const name = questionFor(command, { [QUESTIONS[command].argument ?? '']: argument });
  const options = { ...optionsOf(name, flags), ...more };
  return withSource(flags, async (source) => {
    const ask = <Answer>(method: string, own: object): Answer | Promise<Answer> => {
      const args = [...(QUESTIONS[name].argument ? [argument] : []), { ...options, ...own }];
      return (source as unknown as Record<string, (...args: unknown[]) => Answer>)[method](...args);
    };
    let count: number;
    if (flags.count) {
      count = await ask<number>(QUESTIONS[name].counter as string, {});
      showRows(['count'], [[count]], { ...flags, format: flags.format ?? 'plain', limit: undefined });
      if (sees && count > 0) for await (const row of await ask<Rows<Row>>(name, { limit: 1 })) sees(row);
    } else {
      // One row more than is shown tells that a table was cut off.
      const limit = shows || flags.limit === undefined ? undefined : flags.limit + 1;
      const rows = await ask<Rows<Row>>(name, { limit });
      count = await showObjects(rows, { columns: columnsOf(name, options, flags), whole, shows, sees }, flags);
    }
    await explain?.(source, count);
    return count;
  });
}

export function columnsOf(name: QuestionName, options: object, flags: QuestionFlags): string[] {
  const { columns, plain = columns } = QUESTIONS[name];
  return (formatOf(flags) === 'plain' ? plain : columns)?.(options) ?? [];
}
