import { memoize } from '../../shared/memoize.js';
import type { Database, Statement } from './connect.js';

/** Asks a database in SQL. Each text is prepared once, and so must always be read in the same shape. */
export class Statements {
  readonly prepare: (sql: string) => Statement = memoize((sql) => this.db.prepare(sql) as Statement);

  constructor(readonly db: Database) {}

  get<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.prepare(sql).get(...values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.prepare(sql).all(...values) as Row[];
  }

  /** The first column of the first row. */
  value<Value>(sql: string, ...values: unknown[]): Value {
    const statement = this.prepare(sql).pluck();
    return statement.get(...values) as Value;
  }

  /** The first column of every row. */
  column<Value>(sql: string, ...values: unknown[]): Value[] {
    const statement = this.prepare(sql).pluck();
    return statement.all(...values) as Value[];
  }

  /** Every row, as an array. */
  tuples<Row>(sql: string, ...values: unknown[]): Row[] {
    const statement = this.prepare(sql).raw();
    return statement.all(...values) as Row[];
  }

  /** Whether the query has a row. */
  has(sql: string, ...values: unknown[]): boolean {
    return this.get(sql, ...values) !== undefined;
  }

  hasTable(name: string): boolean {
    return this.has("SELECT 1 FROM sqlite_schema WHERE name = ? AND type = 'table'", name);
  }
}
