// The one writer: it owns the database for a run, and takes its loads one after another.

import type { StrategyName } from '../../shared/defaults.js';
import { type Failure, ZoneloadError } from '../../shared/errors.js';
import { undoUnfinished } from '../cleanup/unfinished.js';
import type { Connection, Monitor } from '../file/connection.js';
import { borrowDescriptor } from '../file/descriptor.js';
import { openForWriting, type Target } from '../file/target.js';
import { UNFINISHED } from '../format/schema.js';
import { INDEX_IDS } from '../format/views.js';
import { Comparer } from './compare/comparer.js';
import { interruptedRun, loadedOn } from './ended.js';
import { HostSets } from './host-sets.js';
import type {
  ChunkJob,
  DoneLoad,
  InputTotals,
  LoadJob,
  PublishedLoad,
  UnreadInput,
  WriterOptions,
  WriterStatus,
} from './jobs.js';
import { LoadWriter } from './load-writer.js';
import { failUnfinished, recordFailure, settleLoads } from './loads.js';
import { changesNothing, publish, tidy } from './publish.js';
import { STRATEGIES } from './strategies/index.js';
import type { Strategy } from './strategies/strategy.js';

export class Writer {
  private readonly target: Target;
  private readonly connection: Connection;
  private readonly strategyName: StrategyName;
  private readonly strategy: Strategy;
  private comparer: Comparer | undefined;
  private sets: HostSets | undefined;
  private load: LoadWriter | undefined;

  constructor(
    private readonly options: WriterOptions,
    monitor: Monitor,
  ) {
    const { path } = options;
    this.target = openForWriting(path, monitor, { build: options.strategy === 'pages' });
    try {
      this.strategyName = options.strategy === 'pages' && !this.target.isBuild ? 'bulk' : options.strategy;
      if (this.strategyName !== options.strategy)
        monitor.notice(`--strategy pages only builds new databases, and ${path} exists: using bulk`);
      this.connection = this.target.connection;
      this.strategy = STRATEGIES[this.strategyName](this.connection, this.target.file);
    } catch (error) {
      this.target.close(!this.target.created);
      throw error;
    }
  }

  describe(): WriterStatus {
    const { connection } = this;
    return {
      strategy: this.strategyName,
      file: this.target.file,
      hostSeed: connection.value('SELECT hash_seed FROM zl_meta'),
      keeping: connection.all(
        'SELECT name, nameservers, records_base IS NOT NULL AS records FROM zl_zones WHERE nameservers OR records',
      ),
      withSoa: connection.column('SELECT name FROM zl_zones WHERE serial IS NOT NULL'),
      ...interruptedRun(connection),
    };
  }

  loadedOn(date: string): DoneLoad[] {
    return loadedOn(this.connection, date);
  }

  recordUnread(input: UnreadInput): void {
    recordFailure(this.connection, input);
    this.connection.commit();
  }

  begin(job: LoadJob): void {
    const { connection } = this;
    if (!job.resume) {
      if (failUnfinished(connection))
        connection.monitor.notice('undoing an unfinished load of another input, or with other options');
      undoUnfinished(connection);
    }
    this.comparer ??= new Comparer(connection, borrowDescriptor(connection.db));
    if (job.tagged) this.sets ??= new HostSets(connection, this.options.tempDir, this.strategy);
    this.load = new LoadWriter(
      connection,
      { strategy: this.strategy, comparer: this.comparer },
      job.tagged ? this.sets : undefined,
      this.options,
      job,
    );
    this.load.start();
  }

  write(chunk: ChunkJob): void {
    this.connection.checkStop();
    this.current().write(chunk);
  }

  /** Null if the load was a repeat that changed nothing. */
  finish(totals: InputTotals): PublishedLoad | null {
    const { load, zones } = this.current().finish(totals);
    if (this.current().job.isRepeat && changesNothing(this.connection, load, zones)) {
      this.abandon(null, totals);
      return null;
    }
    const stored = publish(this.connection, load, zones);
    this.end();
    tidy(this.connection, load.id, zones);
    return stored;
  }

  /** Undoes the current load, if there is one. With no failure it is forgotten. */
  abandon(failure: Failure | null, totals: Pick<InputTotals, 'lines' | 'rejected'>): void {
    const { connection, load } = this;
    if (!load) return;
    this.end();
    if (failure) load.fail(failure, totals);
    else connection.run('UPDATE zl_loads SET fingerprint = NULL WHERE id = ?', load.id);
    undoUnfinished(connection);
    if (!failure) {
      connection.run('DELETE FROM zl_rejects WHERE load_id = ?', load.id);
      connection.run('DELETE FROM zl_loads WHERE id = ?', load.id);
    }
    connection.commit();
  }

  /** Unless the run is `complete`, what was committed stays for the next run to go on from. Returns the number of domains. */
  close(complete: boolean): number {
    const { connection } = this;
    let keep = !this.target.created;
    try {
      this.end();
      if (connection.db.inTransaction) connection.db.exec('ROLLBACK');
      if (complete && this.strategy.append) this.sets?.index();
      const worthKeeping = `SELECT 1 FROM zl_loads WHERE status = 'done' OR (${UNFINISHED} AND fingerprint IS NOT NULL)`;
      keep ||= (complete || this.strategyName !== 'pages') && connection.get(worthKeeping) !== undefined;
      if (complete && keep && this.options.indexIds) connection.run(INDEX_IDS);
      if (complete) settleLoads(connection);
      else connection.run(`UPDATE zl_loads SET status = 'interrupted' WHERE ${UNFINISHED}`);
      connection.commit();
      return connection.value('SELECT total(domains) FROM zl_zones');
    } finally {
      try {
        this.sets?.close();
        this.comparer?.close();
        this.strategy.close?.();
      } finally {
        this.target.close(keep);
      }
    }
  }

  private current(): LoadWriter {
    if (!this.load) throw new ZoneloadError('worker', 'the writer has no load in hand');
    return this.load;
  }

  private end(): void {
    this.load?.close();
    this.load = undefined;
  }
}
