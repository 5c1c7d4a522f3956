// Merges sorted entries into a zone's records, writing only the differences. It can be done again after a crash.

import { NameBatch } from '../../../names/batch.js';
import { diffNames } from '../../../names/diff.js';
import { jsonArray } from '../../../names/json.js';
import { joinPacked, packRecord, splitEntry } from '../../../names/records.js';
import { WHOLE_LOG } from '../../cleanup/outdated.js';
import type { Connection } from '../../file/connection.js';
import { rowsOf } from '../../format/ranges.js';
import type { ZoneRow } from '../../format/schema.js';
import { RECORDS, recordsOf } from '../../format/schema.js';

const ROWS_A_STEP = 20_000;
/** Above every name. */
const END = '\x7f';
const APPEND = `INSERT OR FAIL INTO zl_owners
  SELECT ?, substr(value, 1, instr(value, ' ') - 1), substr(value, instr(value, ' ') + 1) FROM json_each(?)`;
const READ = `SELECT count(*) AS count, max(name) AS last, CAST('"' || group_concat(name || ' ' || records, '","') || '",' AS BLOB) AS text
  FROM (SELECT name, records FROM zl_owners WHERE zone_id = ? AND name > ? AND name <= ? AND records <> '' ORDER BY name LIMIT ${ROWS_A_STEP})`;

export class RecordMerge {
  /** Otherwise no view shows the zone's rows of zl_owners until the load is published, and they need no log. */
  private readonly logged: boolean;
  private state: 'waiting' | 'appending' | 'merging' = 'waiting';
  /** In a snapshot, each stored owner up to here has been compared. */
  private cursor = '';

  constructor(
    private readonly connection: Connection,
    private readonly zone: ZoneRow,
    private readonly loadId: number,
    private readonly snapshot: boolean,
  ) {
    this.logged = recordsOf(zone) === 'byOwner';
  }

  merge(entries: NameBatch): void {
    this.start();
    if (this.state === 'appending') this.connection.run(APPEND, BigInt(this.zone.id), jsonArray(entries));
    else if (this.snapshot) this.sweep(entries, splitEntry(entries.last)[0]);
    else this.join(entries);
  }

  /** Returns the zone's new `records_base`. */
  finish(): number | null {
    if (this.state === 'waiting' && !this.snapshot && recordsOf(this.zone) === 'format1') return this.zone.records_base;
    this.start();
    if (this.snapshot && this.logged) this.sweep(NameBatch.EMPTY, END);
    if (this.logged)
      this.connection.run(
        "INSERT OR IGNORE INTO zl_owner_changes VALUES (?, ?, ?, '')",
        this.zone.id,
        this.loadId,
        WHOLE_LOG,
      );
    return RECORDS.byOwner;
  }

  private start(): void {
    if (this.state !== 'waiting') return;
    const inherits = !this.snapshot && recordsOf(this.zone) === 'format1';
    this.state = this.logged || inherits ? 'merging' : 'appending';
    if (!this.logged) this.connection.deleteInSteps(rowsOf.owners(this.zone.id));
    if (inherits) this.copyFormat1();
  }

  /** Makes the stored owners from the cursor to `end` equal to the entries. */
  private sweep(entries: NameBatch, end: string): void {
    for (let rest = entries; this.cursor < end; this.connection.step()) {
      const stored = this.connection.get(READ, this.zone.id, this.cursor, end) as {
        count: number;
        last: string;
        text: Buffer | null;
      };
      this.cursor = stored.count < ROWS_A_STEP ? end : stored.last;
      const [now, later] = rest.splitBefore(`${this.cursor}!`);
      const { missing, changed } = diffNames(stored.text ?? Buffer.alloc(0), undefined, now);
      const owners = new Map(missing.map((entry) => [splitEntry(entry)[0], '']));
      for (const index of changed) owners.set(...splitEntry(now.name(index)));
      this.write([...owners]);
      rest = later;
    }
  }

  private join(entries: NameBatch): void {
    const changed = entries
      .names()
      .map(splitEntry)
      .flatMap(([owner, packed]): [string, string][] => {
        const stored = this.connection.value<string | undefined>(
          'SELECT records FROM zl_owners WHERE zone_id = ? AND name = ?',
          this.zone.id,
          owner,
        );
        const joined = stored ? joinPacked([stored, packed]) : packed;
        return joined === stored ? [] : [[owner, joined]];
      });
    this.write(changed);
  }

  private write(owners: [owner: string, packed: string][]): void {
    if (owners.length === 0) return;
    const pairs = `{${owners.map(([owner, packed]) => `${JSON.stringify(owner)}:"${packed}"`)}}`;
    const values = { zoneId: this.zone.id, loadId: this.loadId, pairs };
    if (this.logged) {
      this.connection.run(
        `INSERT OR IGNORE INTO zl_owner_changes SELECT @zoneId, @loadId, j.key, coalesce(o.records, '')
         FROM json_each(@pairs) j LEFT JOIN zl_owners o ON o.zone_id = @zoneId AND o.name = j.key`,
        values,
      );
    }
    this.connection.run('INSERT OR REPLACE INTO zl_owners SELECT @zoneId, key, value FROM json_each(@pairs)', values);
  }

  private copyFormat1(): void {
    const { connection, zone } = this;
    connection.inSteps(rowsOf.format1Records(zone.id, zone.records_base as number), (where, values) => {
      const sql = `SELECT name, json_group_array(json_array(type, class, data, ttl)) AS records FROM zl_records WHERE ${where} GROUP BY name`;
      const pack = (records: Parameters<typeof packRecord>[]): string =>
        joinPacked(records.map((record) => packRecord(...record)));
      this.write(
        connection
          .all<{ name: string; records: string }>(sql, values)
          .map(({ name, records }) => [name, pack(JSON.parse(records))]),
      );
    });
  }
}
