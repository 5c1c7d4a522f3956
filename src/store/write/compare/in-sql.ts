// Reads stored names back through SQLite. It works on any database, and is the plain version of in-pages.ts.

import type { NameBatch } from '../../../names/batch.js';
import { diffNames } from '../../../names/diff.js';
import { jsonArray } from '../../../names/json.js';
import type { Connection } from '../../file/connection.js';
import { stateSql } from '../../format/state.js';
import type { Comparison, Range } from './comparison.js';

/** For each stored name of a batch: its index, its slot and its state, all in one JSON array. */
const FIND_ROWS = `SELECT '[' || group_concat(j.key || ',' || n.slot || ',' || n.state) || ']'
  FROM json_each(?) j CROSS JOIN zl_names n ON n.zone_id = ? AND n.domain = j.value`;

interface StoredRange {
  count: number;
  last: string | null;
  text: Buffer | null;
  states: string | null;
}

export function compareInSql(connection: Connection, range: Range, names: NameBatch): Comparison {
  const stored = readRange(connection, range, names.tags !== undefined);
  const stoppedAt = stored.count < range.limit ? undefined : (stored.last as string);
  const [now] = names.splitAfter(stoppedAt ?? range.end);
  const { missing, changed } = diffNames(
    stored.text ?? Buffer.alloc(0),
    stored.states ? JSON.parse(stored.states) : undefined,
    now,
  );
  const differing = findRows(connection, range.zoneId, now.pick(changed));
  for (let i = 0; i < changed.length; i++) differing[3 * i] = changed[i];
  return { stoppedAt, missing, differing };
}

/** The Rows of all the names. */
export function findRows(connection: Connection, zoneId: number, names: NameBatch): Int32Array {
  const rows = new Int32Array(3 * names.count);
  if (names.count === 0) return rows;
  for (let index = 0; index < names.count; index++) rows[3 * index] = index;
  const found: number[] = JSON.parse(
    connection.value<string | null>(FIND_ROWS, jsonArray(names), BigInt(zoneId)) ?? '[]',
  );
  for (let at = 0; at < found.length; at += 3) {
    rows[3 * found[at] + 1] = found[at + 1];
    rows[3 * found[at] + 2] = found[at + 2];
  }
  return rows;
}

/** The present names of a range, as one text that is framed as a batch's is. */
export function readRange(
  connection: Connection,
  { zoneId, after, end, limit }: Range,
  withStates: boolean,
): StoredRange {
  const range = connection.get(
    `SELECT count(*) AS count, CAST('"' || group_concat(domain, '","') || '",' AS BLOB) AS text,
         ${withStates ? 'json_group_array(state)' : 'NULL'} AS states
       FROM (SELECT domain${withStates ? ', state' : ''} FROM zl_names
             WHERE zone_id = ? AND domain > ? AND domain <= ? AND ${stateSql.isPresent('state')} ORDER BY domain LIMIT ?)`,
    ...[BigInt(zoneId), after, end, limit],
  ) as StoredRange;
  range.last = range.text && lastName(range.text);
  return range;
}

/** A quote inside a name always has a backslash before it, so `,"` before the closing quote starts a name. */
function lastName(text: Buffer): string {
  const comma = text.lastIndexOf(',"', -4);
  return text.toString('latin1', comma + 2, text.length - 2);
}
