// Finds the id of a set of nameservers by a 128-bit digest of its text.
// The digest has a secret seed in each database, so that nobody can prepare two sets that collide.
import { jsonObject } from '../../../names/json.js';
import type { PackedSets } from '../../../parse/scanner.js';
import type { Connection } from '../../file/connection.js';
import { hasHosts } from '../../format/state.js';
import { digestsOf } from './batches.js';
import { DIGEST_BYTES, DigestTable } from './digest-table.js';

/** Once this share of the stored digests has been sought, the rest are read in one pass, which is far faster. */
const MAX_SOUGHT = 1 / 32;
/** More than these would take too much memory. They are sought in no order, and so get a larger cache. */
const MAX_READ = 6_000_000;
const CACHE_KIB = 96_000;
const ROOM_FOR_NEW = 100_000;

const SEEK = `SELECT '[' || group_concat(j.value || ',' || d.set_id) || ']'
  FROM json_each(?) j CROSS JOIN zl_set_digests d ON d.digest = unhex(j.key)`;
const READ = `SELECT CAST(group_concat(digest, '') AS BLOB) AS digests, '[' || group_concat(set_id) || ']' AS ids
  FROM zl_set_digests WHERE digest BETWEEN ? AND ?`;

export class SetIds {
  private readonly known = new DigestTable();
  private sought = 0;
  /** Whether `known` has all that zl_set_digests has. */
  private complete: boolean;

  /** zl_set_digests has the sets up to `digested`. The caller must `add` any later ones. */
  constructor(
    private readonly connection: Connection,
    private readonly digested: number,
  ) {
    this.complete = !hasHosts(digested);
    if (digested > MAX_READ) connection.db.pragma(`cache_size = -${CACHE_KIB}`);
  }

  /** The id of each set, or 0 if it has none yet. */
  find(sets: PackedSets): Uint32Array {
    const ids = this.known.find(sets.hashes);
    if (this.complete || !ids.includes(0)) return ids;
    const unknown = digestsOf(
      sets,
      ids.map((id, index) => (id === 0 ? index + 1 : 0)),
    );
    this.sought += unknown.count;
    if (this.sought > this.digested * MAX_SOUGHT && this.digested <= MAX_READ) this.readAll();
    else {
      const found: number[] = JSON.parse(this.connection.value<string | null>(SEEK, jsonObject(unknown)) ?? '[]');
      ids.fill(0);
      for (let at = 0; at < found.length; at += 2) ids[found[at] - 1] = found[at + 1];
      this.add(sets, ids);
    }
    return this.known.find(sets.hashes);
  }

  /** Remembers the ids that are not 0. */
  add(sets: PackedSets, ids: Uint32Array): void {
    this.known.add(sets.hashes, ids);
  }

  private readAll(): void {
    this.known.reserve(this.digested + ROOM_FOR_NEW);
    for (let first = 0; first < 256; first++) {
      const range = [Buffer.of(first), Buffer.alloc(DIGEST_BYTES, 255).fill(first, 0, 1)];
      const { digests, ids } = this.connection.get(READ, ...range) as { digests: Buffer | null; ids: string };
      if (digests) this.known.add(digests, new Uint32Array(JSON.parse(ids)));
      this.connection.checkStop();
    }
    this.complete = true;
  }
}
