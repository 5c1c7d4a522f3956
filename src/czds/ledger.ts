// What is known of the files in a folder. It is a small database of its own, so that years of them cost a run nothing.
import { connect, type Database } from '../store/file/connect.js';

const SCHEMA = `
CREATE TABLE IF NOT EXISTS files (
  zone TEXT, day TEXT, edition INTEGER, modified INTEGER NOT NULL, size INTEGER NOT NULL, trailer TEXT NOT NULL,
  own INTEGER NOT NULL, PRIMARY KEY (zone, day, edition)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID`;
const ENTRIES = 'SELECT zone, day, edition AS revision, modified, size, trailer, own FROM files';

export interface Entry {
  zone: string;
  day: string;
  /** 1, or more if the zone was published again on the same day. */
  revision: number;
  /** Its `Last-Modified`, in milliseconds. */
  modified: number;
  size: number;
  /** The last 8 bytes, in hex: gzip's checksum and length. */
  trailer: string;
  /** 0 if the file was found in place, and so is not ours to remove. */
  own: number;
}

/** The files of a zone that failed to load. `against` holds the zone's latest load at the time, and how they were read. */
export interface Refusals {
  against: string;
  files: string[];
}

interface Notes {
  /** The zones whose leaving the list has been reported. */
  gone: string[];
  /** The database that the folder was last loaded into. */
  db: string;
  refused: [zone: string, Refusals][];
  /** The newest day of any file, and the day on which that first came. */
  newest: { day: string; seenOn: string };
  /** A zone's last download that was whole and yet bad. */
  [ofZone: `bad ${string}`]: { modified: number; size: number; reason: string; putAside: boolean };
  /** The file of a zone that a worker loaded last. */
  [ofZone: `loaded ${string}`]: string;
}

/** Only for the holder of the folder's lock. */
export class Ledger {
  private readonly db: Database;
  private readonly selectNote: { get(name: string): unknown };
  readonly record: (entry: Entry) => void;
  /** A zone's files from that day on, oldest first. */
  readonly since: (zone: string, day: string) => Entry[];

  constructor(path: string) {
    const db = connect(path);
    this.db = db;
    try {
      // With an exclusive lock, the log needs no shared memory, and so works on a network disk too.
      db.exec('PRAGMA page_size = 1024; PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
      db.exec(`PRAGMA synchronous = NORMAL; BEGIN; ${SCHEMA}; COMMIT`);
    } catch (error) {
      db.close();
      throw error;
    }
    const insert = db.prepare('REPLACE INTO files VALUES (@zone, @day, @revision, @modified, @size, @trailer, @own)');
    const select = db.prepare(`${ENTRIES} WHERE zone = ? AND day >= ? ORDER BY day, modified, revision`);
    this.selectNote = db.prepare('SELECT value FROM notes WHERE name = ?').pluck();
    this.record = (entry) => void insert.run(entry);
    this.since = (zone, day) => select.all(zone, day) as Entry[];
  }

  /** Each zone that has files, with the day of its newest. */
  newestDays(): Map<string, string> {
    return new Map(this.db.prepare('SELECT zone, max(day) FROM files GROUP BY zone').raw().all() as [string, string][]);
  }

  before(day: string): Entry[] {
    return this.db.prepare(`${ENTRIES} WHERE day < ? ORDER BY day, zone, revision`).all(day) as Entry[];
  }

  forget(entries: Entry[]): void {
    const remove = this.db.prepare('DELETE FROM files WHERE zone = @zone AND day = @day AND edition = @revision');
    this.db.transaction(() => {
      for (const entry of entries) remove.run(entry);
    })();
  }

  recall<Name extends keyof Notes>(name: Name): Notes[Name] | undefined {
    const value = this.selectNote.get(name) as string | undefined;
    return value === undefined ? undefined : JSON.parse(value);
  }

  note<Name extends keyof Notes>(name: Name, value: Notes[Name]): void {
    const text = JSON.stringify(value);
    if (text !== JSON.stringify(this.recall(name))) this.db.prepare('REPLACE INTO notes VALUES (?, ?)').run(name, text);
  }

  close(): void {
    this.db.close();
  }
}
