// Sets of nameservers. Most domains share one, so each set is stored once and a domain's state is its id.

import type { NameBatch } from '../../names/batch.js';
import type { PackedSets } from '../../parse/scanner.js';
import { ZoneloadError } from '../../shared/errors.js';
import { memoize } from '../../shared/memoize.js';
import { formatNumber } from '../../shared/text.js';
import type { Connection } from '../file/connection.js';
import { hasHosts, PRESENT } from '../format/state.js';
import { digestsOf, hostsOf, packSets } from './sets/batches.js';
import { SetIds } from './sets/set-ids.js';
import { SetTables } from './sets/set-tables.js';
import type { Strategy } from './strategies/strategy.js';

/** Registries allow 13. */
const MAX_HOSTS = 10_000;
const FEW_SETS = 8;
const SETS_A_STEP = 20_000;

export class HostSets {
  private readonly tables: SetTables;
  private readonly ids: SetIds;
  private readonly seed: number;
  private lastId: number;

  constructor(
    private readonly connection: Connection,
    tempDir: string,
    { append }: Strategy,
  ) {
    this.tables = new SetTables(connection, tempDir, append);
    this.ids = new SetIds(connection, this.tables.digested);
    this.seed = connection.value('SELECT hash_seed FROM zl_meta');
    this.lastId = this.tables.indexed;
    this.ids.add(packSets([[]], this.seed), Uint32Array.of(PRESENT));
    try {
      this.readUndigested();
    } catch (error) {
      // It may have begun to stage them.
      this.close();
      throw error;
    }
  }

  /** Turns tags that are indexes into `sets` into ids, storing the sets that are new. */
  resolve(names: NameBatch, sets: PackedSets): NameBatch {
    const ids = this.idsOf(sets);
    const tags = names.tags as Uint32Array;
    for (let i = 0; i < tags.length; i++) tags[i] = ids[tags[i]];
    return names;
  }

  /** The id of the set that has all the hosts of these sets. */
  readonly union = (ids: number[]): number =>
    ids.length > FEW_SETS ? this.unite(ids) : this.uniteFew(ids.sort().join());

  /** Where a domain's lines lie apart, the same few sets are joined again and again. */
  private readonly uniteFew = memoize((ids: string) => this.unite(ids.split(',').map(Number)));

  prepareIndex(): void {
    this.tables.prepareIndex();
  }

  /** Brings the indexes of the sets up to date, as they must be before anyone reads what was loaded. */
  index(): void {
    this.tables.index(this.lastId);
  }

  close(): void {
    this.tables.close();
  }

  private idsOf(sets: PackedSets): Uint32Array {
    const ids = this.ids.find(sets);
    if (!ids.includes(0)) return ids;
    const newIds = new Uint32Array(ids.length);
    for (let at = ids.indexOf(0); at >= 0; at = ids.indexOf(0, at)) ids[at] = newIds[at] = ++this.lastId;
    const hosts = hostsOf(sets, newIds);
    this.ids.add(sets, newIds);
    this.tables.store(hosts);
    this.tables.hold(hosts, digestsOf(sets, newIds));
    return ids;
  }

  private unite(ids: number[]): number {
    const distinct = [...new Set(ids)].filter(hasHosts);
    if (distinct.length <= 1) return distinct[0] ?? PRESENT;
    const hostsOfSet = this.connection.prepare('SELECT host FROM zl_set_hosts WHERE set_id = ?').pluck();
    const hosts = new Set<string>();
    for (const id of distinct) {
      for (const host of hostsOfSet.all(id) as string[]) hosts.add(host);
      if (hosts.size > MAX_HOSTS)
        throw new ZoneloadError(
          'input',
          `one domain has more than the limit of ${formatNumber(MAX_HOSTS)} nameservers, such as ${[...hosts][0]}`,
        );
    }
    return this.idsOf(packSets([[...hosts]], this.seed))[0];
  }

  /** Takes up the sets whose digests are not stored: the latest few, and those of a load that did not finish. */
  private readUndigested(): void {
    const { connection, tables } = this;
    const sql = `SELECT set_id AS id, group_concat(host, ' ') AS hosts FROM zl_set_hosts
      WHERE set_id > ? GROUP BY set_id LIMIT ${SETS_A_STEP}`;
    for (let after = tables.digested; ; connection.checkStop()) {
      const rows = connection.all<{ id: number; hosts: string }>(sql, after);
      if (rows.length === 0) return;
      const sets = packSets(
        rows.map(({ hosts }) => hosts.split(' ')),
        this.seed,
      );
      const ids = Uint32Array.from(rows, ({ id }) => id);
      const unindexed = ids.map((id) => (id > tables.indexed ? id : 0));
      this.ids.add(sets, ids);
      tables.hold(hostsOf(sets, unindexed), digestsOf(sets, ids));
      after = ids[ids.length - 1];
      this.lastId = Math.max(this.lastId, after);
    }
  }
}
