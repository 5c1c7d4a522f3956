import { messageOf, ZoneloadError } from '../shared/errors.js';
import type { Statement } from '../store/file/connect.js';
import { supplyView } from '../store/read/narrow.js';
import type { Reader } from '../store/read/reader.js';
import type { SqlResult, SqlValue, SqlValues } from './types.js';

const READ_ONLY = 'queries are read-only: give one statement that returns rows and changes nothing';

/** Runs one statement that only reads. `values` are bound to its `?` placeholders, or by name. */
export function runSql(reader: Reader, sql: string, values: SqlValues = []): SqlResult {
  const statement = prepare(reader, sql);
  if (!statement.readonly || !statement.reader) throw new ZoneloadError('query', READ_ONLY);
  function* rows(): Generator<SqlValue[]> {
    try {
      for (const row of reader.iterate<SqlValue[]>(statement.raw().safeIntegers(), ...bound(values))) {
        for (let i = 0; i < row.length; i++)
          if (typeof row[i] === 'bigint' && Number.isSafeInteger(Number(row[i]))) row[i] = Number(row[i]);
        yield row;
      }
    } catch (error) {
      throw explain(error);
    }
  }
  return { columns: statement.columns().map(({ name }) => name), rows: rows() };
}

function prepare(reader: Reader, sql: string): Statement {
  try {
    return reader.db.prepare(sql) as Statement;
  } catch (error) {
    const missing = /^no such table: (\w+)$/.exec(messageOf(error))?.[1];
    if (missing && supplyView(reader, missing.toLowerCase())) return prepare(reader, sql);
    throw explain(error);
  }
}

/** A name may be given with the `:`, `@` or `$` that it has in the statement. */
function bound(values: SqlValues): unknown[] {
  if (Symbol.iterator in values) return [...values];
  return [Object.fromEntries(Object.entries(values).map(([name, value]) => [name.replace(/^[:@$]/, ''), value]))];
}

function explain(error: unknown): ZoneloadError {
  const message = messageOf(error);
  const isWrite = /^cannot modify|readonly database/.test(message);
  return new ZoneloadError('query', isWrite ? READ_ONLY : `SQL error: ${message}`);
}
