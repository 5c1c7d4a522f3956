// Writes new sets of nameservers. The tables that lead to a set, from a host and from a digest, are written last and
// in order, or each batch would dirty all of their pages.
import { NameBatch } from '../../../names/batch.js';
import { ExternalSort } from '../../../names/external-sort.js';
import { jsonObject } from '../../../names/json.js';
import type { Connection } from '../../file/connection.js';
import { INDEX_HOSTS_BY_SET } from '../../format/tables.js';
import type { SetTable } from '../pages/rows.js';
import { Staging } from '../staging.js';
import type { Strategy } from '../strategies/strategy.js';

/** Digests are stored once this many sets lack one. Until then, each run reads those sets. */
const MIN_DIGESTS = 4096;
const FEW_SETS = 20_000;
/** Sets may come one at a time, so their rows are gathered up to this many. A database's first are then staged. */
const MANY_HOSTS = 20_000;
/** Fewer rows than this are written faster by SQL than as pages. */
const FEW_ROWS = 500;
/** Sorting a run takes several times its size in memory, while the table of digests grows too. */
const RUN_BYTES = 2 << 20;
const ROWS_A_STEP = 65_536;

const SELECTS = { zl_set_hosts: 'value, key', zl_host_sets: 'key, value', zl_set_digests: 'unhex(key), value' };

export class SetTables {
  /** zl_host_sets has the sets up to this one. */
  indexed: number;
  /** zl_set_digests has the sets up to this one. */
  digested: number;
  private readonly hosts: ExternalSort;
  private readonly digests: ExternalSort;
  private gathered = { hosts: [] as NameBatch[], digests: [] as NameBatch[], count: 0 };
  private mayStage: boolean;
  private staging: Staging | undefined;

  /** With `appendToMain`, the tables must be empty, and `index` can be called only once. */
  constructor(
    private readonly connection: Connection,
    tempDir: string,
    private readonly appendToMain: Strategy['append'],
  ) {
    this.indexed = connection.value('SELECT last FROM zl_indexed_sets');
    this.digested = connection.value('SELECT digested_set FROM zl_meta');
    this.mayStage = !appendToMain;
    this.hosts = new ExternalSort(tempDir, undefined, RUN_BYTES);
    this.digests = new ExternalSort(tempDir, undefined, RUN_BYTES);
  }

  /** Stores the hosts of sets whose ids are greater than any before. */
  store(hosts: NameBatch): void {
    this.insert('zl_set_hosts', hosts, hosts.count < FEW_ROWS ? undefined : this.appendToMain);
  }

  /** Keeps rows for `index`. They must come in the order of their sets. */
  hold(hosts: NameBatch, digests: NameBatch): void {
    const { gathered } = this;
    gathered.hosts.push(hosts);
    gathered.digests.push(digests);
    gathered.count += hosts.count;
    if (gathered.count >= MANY_HOSTS) this.sortGathered();
  }

  /** Writes the rows that are held, which are those of all the sets up to `lastId`. */
  index(lastId: number): void {
    const { connection, indexed } = this;
    this.sortGathered();
    if (indexed < lastId) {
      // Rows come in the order of their hosts, so for very many it is faster to index them by set afterwards.
      if (!this.append && lastId - indexed > FEW_SETS + indexed / 16)
        connection.run('DROP INDEX IF EXISTS zl_host_sets_by_set');
      this.insertSorted('zl_host_sets', this.hosts);
      connection.run(INDEX_HOSTS_BY_SET);
      connection.run('UPDATE zl_indexed_sets SET last = ?', lastId);
      this.indexed = lastId;
    }
    if (lastId - this.digested >= MIN_DIGESTS) {
      this.insertSorted('zl_set_digests', this.digests);
      connection.run('UPDATE zl_meta SET digested_set = ?', lastId);
      this.digested = lastId;
    }
    this.closeStaging();
  }

  close(): void {
    this.hosts.close();
    this.digests.close();
    this.closeStaging();
  }

  /** Writes the pages of the tables that `index` fills. */
  private get append(): Strategy['append'] {
    return this.staging?.append ?? this.appendToMain;
  }

  private sortGathered(): void {
    const [hosts, digests] = [this.gathered.hosts, this.gathered.digests].map((batches) => NameBatch.concat(batches));
    this.gathered = { hosts: [], digests: [], count: 0 };
    if (this.mayStage && hosts.count >= MANY_HOSTS) this.staging = Staging.open(this.connection, 'zl_host_sets');
    this.mayStage = false;
    // This index of zl_host_sets has the entries of zl_set_hosts. Nothing reads it before `index` has filled its table.
    if (hosts.count > 0) this.append?.({ table: 'zl_host_sets_by_set', names: hosts });
    this.hosts.add(hosts);
    this.digests.add(digests);
  }

  private closeStaging(): void {
    this.staging?.close();
    this.staging = undefined;
  }

  private insertSorted(table: keyof typeof SELECTS, sorter: ExternalSort): void {
    for (const rows of sorter.drain()) {
      for (let start = 0; start < rows.count; start += ROWS_A_STEP) {
        this.insert(table, rows.slice(start, start + ROWS_A_STEP), this.append);
        this.connection.step();
      }
    }
    sorter.close();
    this.staging?.copy(table);
  }

  /** A run that was killed may have written some of the rows. */
  private insert(table: SetTable & keyof typeof SELECTS, names: NameBatch, append: Strategy['append']): void {
    const sql = `INSERT OR IGNORE INTO ${table} SELECT ${SELECTS[table]} FROM json_each(?)`;
    if (append) append({ table, names });
    else this.connection.run(sql, jsonObject(names));
  }
}
