// How a question is declared. Its flags, its route, its CSV and pages, the page's fields, the requests that a shard
// takes and the library's list of known options are all made from the declaration.
//
// To add a question:
//   1. Write a file in this folder with its types and its `Question`, as in providers.ts. Choose the zones with
//      `zonesInScope(reader, options)` and the days with `daysOf(reader, options)`, so that all pages are of one state.
//   2. In database.ts, add it to `QUESTIONS` and `ZoneDatabase`, and export its types. It is then /api/NAME too.
//   3. Write cli/commands/NAME.ts, with `questionFlags` and `showAnswer`. providers.ts is a short example.
// To add a filter, give it an entry in filter/filters.ts or filter/selection.ts, and its type in types.ts.
//
// Every question command loads all these files, so a large package must be loaded by the function that uses it. bundle.js
// does the same for the code in imitation/ and watch/.

import { unknownOptions, wrongUsage } from '../shared/options.js';
import type { ZoneVersion } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import type { Shard } from './merge.js';
import { type OptionTable, optionsAt } from './options.js';

/** What a question is given beside its own options, when it is asked for one page. */
export interface Paged {
  /** The zones as an earlier transaction found them. They take the place of `zone` and `asOf`. */
  versions?: ZoneVersion[];
  /** The key of the last row of the page before. */
  after?: { zone: string; domain: string; load_id?: number };
  /** No more rows than this will be read. Unlike `limit`, it must not change which rows come first. */
  wanted?: number;
  /** Other databases hold the other zones, so it is no error if this one lacks something. */
  isShard?: boolean;
}

export interface Question<Options extends object = object, Row = unknown> {
  options: OptionTable;
  /** The option that the library's method takes as its first argument. It is no flag, unless it has a `short` one. */
  argument?: string;
  /** Rows, if it has `columns`. */
  answer(reader: Reader, options: Options & Paged): unknown;
  columns?(options: Options): string[];
  /** The columns of the plain format. Default all. */
  plain?(options: Options): string[];
  /**
   * The columns by which a page seeks: `answer` is given those of a row as `after`, and goes on past all rows that
   * have them. Without a key, each page reads the list from its start, which suits only a short list.
   */
  key?(options: Options): string[] | undefined;
  /** For a list that is never paged: how many rows it has at most. */
  size?(options: Options): number;
  /** Leaves rows out of what the command prints and the server sends. */
  shows?(row: Row, options: Options): boolean;
  /** It may read every name: always, or with the flag of this name. The server keeps such questions from delaying the others. */
  scans?: true | string;
  /** The library's method also takes the function `onProgress`. */
  reportsProgress?: true;
  /** The question that counts this one's rows. The command then has --count. */
  counter?: string;
  /** The question that the route and the command answer when the argument is left out. */
  withoutArgument?: string;
  /** With false, it has no route of its own. */
  route?: false;
  /** Without this it cannot be put to shards. */
  shards?: Merge<Options, Row>;
}

/** How the shards' answers become one. It has `rows` for an iterator, or else `whole`. */
export interface Merge<Options extends object, Row> {
  rows?(shards: Shard[], options: Options): AsyncIterable<Row[]>;
  whole?(shards: Shard[], options: Options): Promise<unknown>;
  /** The requests that it sends, by name. Default the question itself. A list's key must be unique here. */
  requests?: Record<string, Question>;
  /** It needs every shard, even for one `zone`. */
  asksAll?: true;
}

/** The options of a call of the library's method. Programs of the first release may pass others, so those are no error. */
export function readCall(
  name: string,
  { options, argument, key, reportsProgress }: Question,
  args: unknown[],
  onNotice: ((message: string) => void) | undefined,
): Record<string, unknown> {
  const known = optionsAt('library', options).flatMap(([option]) => (option === argument ? [] : option));
  if (key) known.push('after');
  if (reportsProgress) known.push('onProgress');
  const given = (args[argument ? 1 : 0] ?? {}) as Record<string, unknown>;
  for (const notice of unknownOptions(name, given, known)) onNotice?.(notice);
  const read: Record<string, unknown> = argument ? { [argument]: args[0] } : {};
  for (const option of known) if ((given[option] ?? null) !== null) read[option] = given[option];
  return read;
}

export function questionNamed(questions: Record<string, Question>, name: string): Question {
  return Object.hasOwn(questions, name) ? questions[name] : wrongUsage(`"${name}" is not a question`);
}
