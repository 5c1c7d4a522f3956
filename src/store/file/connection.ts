import { ZoneloadError } from '../../shared/errors.js';
import { whenUnlockedSync } from '../../shared/waiting.js';
import type { KeyRange } from '../format/ranges.js';
import type { Database } from './connect.js';
import { Statements } from './statements.js';

const ROWS_A_STEP = 50_000;
const PATIENCE = { everyMs: 20, forMs: 5 * 60_000, quietMs: 1000 };

/** The writer's line to whoever runs it. */
export interface Monitor {
  isStopping(): boolean;
  notice(message: string): void;
  /** Counts names merged. */
  advance?(names: number): void;
}

/** The writer's connection. A transaction opens with the first write. */
export class Connection extends Statements {
  private atomic = false;

  constructor(
    db: Database,
    readonly path: string,
    readonly monitor: Monitor,
  ) {
    super(db);
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: unknown[]): number {
    this.begin();
    return this.prepare(sql).run(...values).changes;
  }

  begin(): void {
    if (!this.db.inTransaction) this.patiently(() => this.prepare('BEGIN IMMEDIATE').run());
  }

  commit(): void {
    if (this.db.inTransaction && !this.atomic) this.prepare('COMMIT').run();
  }

  /** Runs work as one transaction, whatever steps it has. */
  atomically<Result>(work: () => Result): Result {
    this.commit();
    this.begin();
    this.atomic = true;
    try {
      const result = work();
      this.prepare('COMMIT').run();
      return result;
    } finally {
      this.atomic = false;
      if (this.db.inTransaction) this.db.exec('ROLLBACK');
    }
  }

  /** Ends a step of long work: commits, so that the log stays small, and stops if asked to. */
  step(): void {
    this.commit();
    this.checkStop();
  }

  checkStop(): void {
    if (this.monitor.isStopping()) throw new ZoneloadError('aborted', 'the load was stopped');
  }

  /** Cuts the rows into steps. `act` is given the condition for each step's rows, and its values. */
  inSteps(rows: KeyRange, act: (where: string, values: object) => void, size: number = ROWS_A_STEP): void {
    const { table, column, where, values } = rows;
    const rest = `${where} AND ${column} > @after`;
    const edge = (order: string, after: unknown): unknown =>
      this.prepare(`SELECT ${column} FROM ${table} WHERE ${rest} ORDER BY ${column} ${order}`)
        .pluck()
        .safeIntegers()
        .get({ ...values, after });
    for (let after: unknown = rows.before; ; this.step()) {
      const full = edge(`LIMIT 1 OFFSET ${size - 1}`, after);
      const last = full ?? edge('DESC LIMIT 1', after);
      if (last !== undefined) act(`${rest} AND ${column} <= @last`, { ...values, after, last });
      if (full === undefined) return;
      after = last;
    }
  }

  deleteInSteps(rows: KeyRange): void {
    this.inSteps(rows, (where, values) => this.run(`DELETE FROM ${rows.table} WHERE ${where}`, values));
  }

  /** Tries again while another program holds the database. */
  patiently(action: () => void): void {
    const onWait = (): void =>
      this.monitor.notice(`waiting for another program to end its transaction on ${this.path}`);
    whenUnlockedSync(action, { ...PATIENCE, onWait }, () => this.checkStop());
  }
}
