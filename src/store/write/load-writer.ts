// Writes one load, from its row in zl_loads up to its publishing.

import { NameBatch } from '../../names/batch.js';
import { joinRepeats } from '../../names/sort.js';
import type { Position } from '../../parse/position.js';
import type { Failure } from '../../shared/errors.js';
import { ZoneloadError } from '../../shared/errors.js';
import type { Connection } from '../file/connection.js';
import type { ZoneRow } from '../format/schema.js';
import { RECORDS, recordsOf } from '../format/schema.js';
import { lastSlot } from './anchors.js';
import { judgeAge, judgeClosing, judgeDrops, type Objection } from './guards/guards.js';
import { explainRefusal, type Refusal } from './guards/refusal.js';
import type { HostSets } from './host-sets.js';
import type { ChunkJob, InputTotals, LoadJob, WriterOptions } from './jobs.js';
import { recordFailure } from './loads.js';
import { type FinishedLoad, logNewZones, type MergedZone } from './publish.js';
import { RecordMerge } from './records/merge.js';
import { RecordSorter } from './records/sorter.js';
import { Sequencer, type SequencerState } from './sequencer.js';
import { ServedIndex } from './served.js';
import { ZoneMerge } from './zone-merge.js';
import type { LoadContext } from './zone-rows.js';

/** zl_loads.progress of an unfinished load. */
export interface Progress {
  position: Position;
  sequencer: SequencerState;
  /** Whether rows may have been committed ahead of their anchors, as the autocommit strategy does. */
  loose?: boolean;
}

interface LoadRow {
  id: number;
  date: string;
  seconds: number;
  progress: string;
}

export class LoadWriter {
  readonly id: number;
  private readonly date: string;
  private readonly started: number;
  private readonly context: LoadContext;
  private readonly zones = new Map<string, ZoneMerge>();
  private readonly recordMerges = new Map<ZoneRow, RecordMerge>();
  private readonly sequencer: Sequencer;
  private readonly records: RecordSorter | undefined;
  private progress: Progress;
  private lastOwner: string | null;
  private refusal: Refusal | undefined;

  /** `sets` is given if the names come with nameservers. */
  constructor(
    private readonly connection: Connection,
    shared: Pick<LoadContext, 'strategy' | 'comparer'>,
    private readonly sets: HostSets | undefined,
    private readonly options: WriterOptions,
    readonly job: LoadJob,
  ) {
    const row = job.resume ? this.reopen() : this.create();
    this.id = row.id;
    this.date = row.date;
    this.started = performance.now() - row.seconds * 1000;
    this.progress = JSON.parse(row.progress);
    this.lastOwner = job.position.place.context.owner;
    this.context = {
      connection,
      ...shared,
      served: new ServedIndex(connection, shared.strategy, options.tempDir),
      loadId: row.id,
    };
    this.records = job.keepRecords ? new RecordSorter(options.tempDir, job.apex) : undefined;
    const sink = { merge: this.merge.bind(this), commit: this.commitBatch.bind(this) };
    this.sequencer = new Sequencer(sink, { ...options, apex: job.apex, join: sets?.union }, this.progress.sequencer);
  }

  /** Takes up the zones. Throws if a guard refuses the load. */
  start(): void {
    if (this.job.resume) this.resume();
    if (this.options.strategy === 'autocommit') this.save({ ...this.progress, loose: true });
    if (this.job.apex !== null) this.zone(this.job.apex);
  }

  write({ found, entries, rejects, position }: ChunkJob): void {
    const { connection, sets } = this;
    for (const { number, line, reason, text } of rejects) {
      connection.run('INSERT OR IGNORE INTO zl_rejects VALUES (?, ?, ?, ?, ?)', this.id, number, line, reason, text);
    }
    for (const packed of entries) this.records?.add(NameBatch.unpack(packed));
    for (const { names: packed, sets: packedSets, order, zone } of found) {
      let names = NameBatch.unpack(packed);
      if (sets && packedSets) names = sets.resolve(names, packedSets);
      if (sets && order === 'repeats') names = joinRepeats(names, sets.union);
      this.sequencer.add(names, order !== 'unsorted', zone);
    }
    this.lastOwner = position?.place.context.owner ?? null;
    if (position === null) connection.run('UPDATE zl_loads SET fingerprint = NULL WHERE id = ?', this.id);
    const sequencer = this.sequencer.flush();
    // Records that are being sorted are lost in a crash, so a load that keeps them reads its input again.
    if (sequencer && position && !this.records) this.save({ ...this.progress, position, sequencer });
    if (!sequencer) return;
    connection.commit();
    this.context.served.afterBatch();
  }

  /** Throws if a guard refuses the load. Otherwise what is left is to publish it. */
  finish(totals: InputTotals): { load: FinishedLoad; zones: MergedZone[] } {
    const { connection, job, options } = this;
    const guarded = job.snapshot && !options.force;
    if (guarded && job.serial !== null) {
      for (const { zone } of this.zones.values()) this.refuse(zone, judgeClosing(zone, totals));
    }
    this.sequencer.finish();
    for (const merge of guarded ? this.zones.values() : [])
      this.refuse(merge.zone, judgeDrops(connection, merge, totals, this.lastOwner));
    for (const [zone, entries] of this.records?.drain() ?? []) {
      this.recordMerge(this.zone(zone).zone)?.merge(entries);
      connection.step();
    }
    const zones = [...this.zones.values()].map((merge): MergedZone => {
      const { zone, rows } = merge;
      const nameservers = this.keepsNameservers(zone);
      if (job.snapshot) merge.dropRest();
      if (zone.nameservers && !nameservers) rows.loseHosts();
      return { zone, rows, nameservers, recordsBase: this.recordMerge(zone)?.finish() ?? RECORDS.none };
    });
    this.sets?.prepareIndex();
    this.context.served.finish();
    // Nobody can read a file that is being built, so its sets are indexed once, when it closes.
    if (!this.context.strategy.append) this.sets?.index();
    const { id, date } = this;
    const logsNewZones = logNewZones(connection, id, date, zones);
    return { load: { ...job, ...totals, id, date, logsNewZones, seconds: this.seconds() }, zones };
  }

  /** Marks the load as failed. Its rows remain to be undone. */
  fail(failure: Failure, { lines, rejected }: Pick<InputTotals, 'lines' | 'rejected'>): void {
    const { connection, id, date, job } = this;
    connection.run(
      `UPDATE zl_loads SET status = 'failed', error = ?, fingerprint = ?, progress = ?, lines = ?, rejected = ?, seconds = ?
       WHERE id = ?`,
      ...[
        failure.message,
        job.shortFingerprint ?? null,
        JSON.stringify({ failure }),
        lines,
        rejected,
        this.seconds(),
        id,
      ],
    );
    recordFailure(connection, {
      load_id: id,
      source: job.source,
      date,
      zone: job.onlyZone ?? job.apex,
      failure,
      ...this.refusal,
    });
  }

  close(): void {
    this.sequencer.close();
    this.records?.close();
    this.context.served.close();
  }

  private create(): LoadRow {
    const { source, date, fingerprint, position } = this.job;
    const progress: Progress = { position, sequencer: { zone: null, tail: [] } };
    this.connection.begin();
    const sql =
      "INSERT INTO zl_loads (source, status, date, fingerprint, progress) VALUES (?, 'running', ?, ?, ?) RETURNING *";
    return this.connection.get(sql, source, date, fingerprint, JSON.stringify(progress)) as LoadRow;
  }

  private reopen(): LoadRow {
    this.connection.begin();
    const sql = "UPDATE zl_loads SET status = 'running' WHERE id = (SELECT max(id) FROM zl_loads) RETURNING *";
    return this.connection.get(sql) as LoadRow;
  }

  private resume(): void {
    const { connection } = this;
    for (const pending of connection.all<ZoneRow>('SELECT * FROM zl_zones WHERE pending = ?', this.id)) {
      if (this.progress.loose)
        connection.run(
          'DELETE FROM zl_names WHERE zone_id = ? AND slot > ?',
          pending.id,
          lastSlot(connection, pending),
        );
      const { zone, rows } = this.zone(pending.name);
      if (this.keepsNameservers(zone)) this.context.served.recover(zone, rows.slots);
    }
  }

  private zone(name: string): ZoneMerge {
    let merge = this.zones.get(name);
    if (merge) return merge;
    const { onlyZone = name } = this.job;
    if (name !== onlyZone)
      throw new ZoneloadError('input', `it holds names of the zone ${name}, and only ${onlyZone} was expected`);
    this.connection.begin();
    const sql =
      'INSERT INTO zl_zones (name, pending) VALUES (?, ?) ON CONFLICT DO UPDATE SET pending = excluded.pending RETURNING *';
    const zone = this.connection.get(sql, name, this.id) as ZoneRow;
    const { snapshot, serial } = this.job;
    if (snapshot && !this.options.force) this.refuse(zone, judgeAge(zone, this.date, serial));
    merge = new ZoneMerge(this.context, zone, {
      snapshot,
      union: this.keepsNameservers(zone) ? this.sets?.union : undefined,
    });
    this.zones.set(name, merge);
    return merge;
  }

  private merge(zone: string, names: NameBatch, certain: boolean): boolean {
    const merged = this.zone(zone).merge(names, certain);
    if (merged) this.connection.monitor.advance?.(names.count);
    return merged;
  }

  private commitBatch(sortedUpTo?: string): void {
    if (sortedUpTo !== undefined)
      this.save({ ...this.progress, sequencer: { ...this.progress.sequencer, sortedUpTo } });
    this.connection.step();
    this.context.served.afterBatch();
  }

  private save(progress: Progress): void {
    this.progress = progress;
    this.connection.run(
      'UPDATE zl_loads SET progress = ?, seconds = ? WHERE id = ?',
      JSON.stringify(progress),
      this.seconds(),
      this.id,
    );
  }

  private refuse(zone: ZoneRow, objection: Objection | undefined): void {
    if (!objection) return;
    this.refusal = explainRefusal(this.connection, zone, this.date, objection);
    throw new ZoneloadError('refused', `${this.refusal.reason}. ${this.refusal.cure}`);
  }

  private keepsNameservers(zone: ZoneRow): boolean {
    return !this.options.noNameservers && (this.options.nameservers || zone.nameservers === 1);
  }

  /** Undefined if the zone is to keep no records. */
  private recordMerge(zone: ZoneRow): RecordMerge | undefined {
    const { noRecords, records } = this.options;
    if (noRecords || (!records && recordsOf(zone) === 'none')) return undefined;
    const merge = this.recordMerges.get(zone) ?? new RecordMerge(this.connection, zone, this.id, this.job.snapshot);
    this.recordMerges.set(zone, merge);
    return merge;
  }

  private seconds(): number {
    return Math.round(performance.now() - this.started) / 1000;
  }
}
