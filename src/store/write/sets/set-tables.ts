// Writes new sets of nameservers. The tables that lead to a set, from a host and from a digest, are written last and
// in order, or each batch would dirty all of their pages.
import { NameBatch } from '../../../names/batch.js';
import { jsonObject } from '../../../names/json.js';
import type { Connection } from '../../file/connection.js';
import { INDEX_HOSTS_BY_SET } from '../../format/tables.js';
import { IndexWriter, type SetIndex } from '../index-writer.js';
import { Staging } from '../staging.js';
import type { Strategy } from '../strategies/strategy.js';

/** Digests are stored once this many sets lack one. Until then, each run reads those sets. */
const MIN_DIGESTS = 4096;
const FEW_SETS = 20_000;
/** Sets may come one at a time, so their rows are gathered up to this many. A database's first are then staged. */
const MANY_HOSTS = 20_000;
/** Fewer rows than this are written faster by SQL than as pages. */
const FEW_ROWS = 500;

export class SetTables {
  /** zl_host_sets has the sets up to this one. */
  indexed: number;
  /** zl_set_digests has the sets up to this one. */
  digested: number;
  private readonly direct: IndexWriter;
  private gathered = { hosts: [] as NameBatch[], digests: [] as NameBatch[], count: 0 };
  private mayStage: boolean;
  private staging: Staging | undefined;

  /** With `appendToMain`, the tables must be empty, and `index` can be called only once. */
  constructor(
    private readonly connection: Connection,
    private readonly tempDir: string,
    private readonly appendToMain: Strategy['append'],
  ) {
    this.indexed = connection.value('SELECT last FROM zl_indexed_sets');
    this.digested = connection.value('SELECT digested_set FROM zl_meta');
    this.mayStage = !appendToMain;
    this.direct = new IndexWriter(connection, appendToMain, tempDir);
  }

  /** Stores the hosts of sets whose ids are greater than any before. */
  store(hosts: NameBatch): void {
    if (this.appendToMain && hosts.count >= FEW_ROWS) this.appendToMain({ table: 'zl_set_hosts', names: hosts });
    else
      this.connection.run('INSERT OR IGNORE INTO zl_set_hosts SELECT value, key FROM json_each(?)', jsonObject(hosts));
  }

  /** Keeps rows for `index`. They must come in the order of their sets. */
  hold(hosts: NameBatch, digests: NameBatch): void {
    const { gathered } = this;
    gathered.hosts.push(hosts);
    gathered.digests.push(digests);
    gathered.count += hosts.count;
    if (gathered.count >= MANY_HOSTS) this.sortGathered();
  }

  /** Lets the staging thread start on the work of `index`. No set may be stored between the two. */
  prepareIndex(): void {
    if (!this.staging) return;
    this.sortGathered();
    this.staging.writeSets('zl_host_sets');
    this.staging.writeSets('zl_set_digests');
  }

  /** Writes the rows that are held, which are those of all the sets up to `lastId`. */
  index(lastId: number): void {
    const { connection, indexed } = this;
    this.sortGathered();
    if (indexed < lastId) {
      // Rows come in the order of their hosts, so for very many it is faster to index them by set afterwards.
      if (!this.staging && !this.appendToMain && lastId - indexed > FEW_SETS + indexed / 16)
        connection.run('DROP INDEX IF EXISTS zl_host_sets_by_set');
      this.write('zl_host_sets');
      connection.run(INDEX_HOSTS_BY_SET);
      connection.run('UPDATE zl_indexed_sets SET last = ?', lastId);
      this.indexed = lastId;
    }
    // Staged digests would be lost with their file.
    if (this.staging || lastId - this.digested >= MIN_DIGESTS) {
      this.write('zl_set_digests');
      connection.run('UPDATE zl_meta SET digested_set = ?', lastId);
      this.digested = lastId;
    }
    this.closeStaging();
  }

  close(): void {
    this.direct.close();
    this.closeStaging();
  }

  private sortGathered(): void {
    const [hosts, digests] = [this.gathered.hosts, this.gathered.digests].map((batches) => NameBatch.concat(batches));
    this.gathered = { hosts: [], digests: [], count: 0 };
    if (this.mayStage && hosts.count >= MANY_HOSTS)
      this.staging = Staging.open(this.connection, 'zl_host_sets', this.tempDir);
    this.mayStage = false;
    (this.staging ?? this.direct).addSets({ hosts, digests });
  }

  private closeStaging(): void {
    this.staging?.close();
    this.staging = undefined;
  }

  private write(table: SetIndex): void {
    (this.staging ?? this.direct).writeSets(table);
    this.staging?.copy(table);
  }
}
