import { closeSync, existsSync, openSync } from 'node:fs';
import { codeOf, ZoneloadError } from '../../shared/errors.js';
import { wrongUsage } from '../../shared/options.js';
import { hasRoomForWasm } from '../../wasm/address-space.js';
import { tryZoneName } from '../../zone/name.js';
import type { Statement } from '../file/connect.js';
import { borrowDescriptor, isDescriptorOf } from '../file/descriptor.js';
import { explainReading } from '../file/explain.js';
import { openForReading, type ReadingOptions } from '../file/open.js';
import { Statements } from '../file/statements.js';
import type { ZoneRow } from '../format/schema.js';

/** A read-only connection, with what all the questions share. */
export class Reader extends Statements {
  private readonly open = new Set<Iterator<unknown>>();
  private fd: number | undefined;

  /**
   * Scans read the file itself, through SQLite's descriptor. Where that cannot be found, `ownsProcess` lets them open
   * one. Closing it drops all the locks that the process has on the file, so there must be no other connection.
   */
  constructor(
    readonly path: string,
    private readonly ownsProcess = false,
    options: ReadingOptions = {},
  ) {
    super(openForReading(path, options));
  }

  /** Streams a statement's rows. `close` ends any stream that is still open. */
  *iterate<Row>(statement: Statement, ...values: unknown[]): Generator<Row> {
    const rows = statement.iterate(...values) as IterableIterator<Row>;
    this.open.add(rows);
    try {
      yield* rows;
    } finally {
      this.open.delete(rows);
    }
  }

  /** Runs a question on one state of the database, whatever is published meanwhile, and stops it at `limit`. */
  *answer<Row>(question: () => Iterable<Row>, limit: number = Number.POSITIVE_INFINITY): Generator<Row> {
    let left = checkCount('--limit', limit);
    try {
      // A statement that has not finished keeps the read transaction open, and unlike BEGIN it can be nested.
      for (const _ of this.iterate(this.db.prepare('SELECT last FROM zl_indexed_sets') as Statement)) {
        if (left === 0) return;
        for (const row of question()) {
          yield row;
          if (--left === 0) return;
          // A scan must not go on with a descriptor that has been closed, and may by now be another file's.
          if (!this.db.open) throw this.closed();
        }
      }
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** As `answer`, for a question with one result. */
  answerOnce<Result>(question: () => Result): Result {
    const [result] = this.answer(() => [question()]);
    return result;
  }

  /** The loaded zones in name order, or just the one asked for. */
  zones(only: string | undefined): ZoneRow[] {
    if (only === undefined) return this.all('SELECT * FROM zl_zones WHERE load_id > 0 ORDER BY name');
    const zone = this.zone(tryZoneName(only) ?? '');
    if (!zone)
      throw new ZoneloadError('query', `the zone "${only}" is not in ${this.path}. "zoneload stats" lists the zones`);
    return [zone];
  }

  zone(name: string): ZoneRow | undefined {
    return this.get('SELECT * FROM zl_zones WHERE name = ? AND load_id > 0', name);
  }

  /** For a few seeks, which read no page twice. Fresh memory for each page costs more than reading it. */
  shrinkCache(): void {
    this.db.exec('PRAGMA cache_size = 12');
  }

  /** A descriptor of the file, if it may be read directly. */
  file(): number | undefined {
    // Pages are read in WebAssembly.
    if (!hasRoomForWasm() || !this.db.open) return undefined;
    // The header cannot tell: SQLite uses a log that lies beside the file, whatever mode that records.
    if (this.value('PRAGMA journal_mode') === 'wal') return undefined;
    const borrowed = borrowDescriptor(this.db);
    if (borrowed !== undefined || !this.ownsProcess || !existsSync(this.db.name)) return borrowed;
    this.fd ??= openSync(this.db.name, 'r');
    return isDescriptorOf(this.db, this.fd) ? this.fd : undefined;
  }

  close(): void {
    for (const rows of this.open) rows.return?.();
    this.db.close();
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }

  private explain(error: unknown): unknown {
    if (error instanceof ZoneloadError) return error;
    if (!this.db.open) return this.closed();
    const paths = { name: this.path, file: this.db.name };
    return codeOf(error).startsWith('SQLITE_') ? explainReading(error, paths, 'read') : error;
  }

  private closed(): ZoneloadError {
    return new ZoneloadError('usage', `${this.path} has been closed`);
  }
}

export function checkCount(flag: string, value: number): number {
  if (value >= 0 && (Number.isInteger(value) || value === Number.POSITIVE_INFINITY)) return value;
  return wrongUsage(`${flag} needs a whole number, 0 or more`);
}
