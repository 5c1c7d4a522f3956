// What is known of the files in a folder. It is a small database of its own, so that years of them cost a run nothing.
import { connect } from '../store/file/connect.js';
import { Statements } from '../store/file/statements.js';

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
  private readonly sql: Statements;

  constructor(path: string) {
    const db = connect(path);
    this.sql = new Statements(db);
    try {
      // With an exclusive lock, the log needs no shared memory, and so works on a network disk too.
      db.exec('PRAGMA page_size = 1024; PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
      db.exec(`PRAGMA synchronous = NORMAL; BEGIN; ${SCHEMA}; COMMIT`);
    } catch (error) {
      db.close();
      throw error;
    }
  }

  record(entry: Entry): void {
    this.sql.prepare('REPLACE INTO files VALUES (@zone, @day, @revision, @modified, @size, @trailer, @own)').run(entry);
  }

  /** A zone's files from that day on, oldest first. */
  since(zone: string, day = ''): Entry[] {
    return this.sql.all(`${ENTRIES} WHERE zone = ? AND day >= ? ORDER BY day, modified, revision`, zone, day);
  }

  before(day: string): Entry[] {
    return this.sql.all(`${ENTRIES} WHERE day < ? ORDER BY day, zone, revision`, day);
  }

  /** Each zone that has files, with the day of its newest. */
  newestDays(): Map<string, string> {
    return new Map(this.sql.tuples<[string, string]>('SELECT zone, max(day) FROM files GROUP BY zone'));
  }

  forget(entries: Entry[]): void {
    const remove = this.sql.prepare('DELETE FROM files WHERE zone = @zone AND day = @day AND edition = @revision');
    this.sql.db.transaction(() => entries.map((entry) => remove.run(entry)))();
  }

  recall<Name extends keyof Notes>(name: Name): Notes[Name] | undefined {
    const value = this.sql.value<string | undefined>('SELECT value FROM notes WHERE name = ?', name);
    return value === undefined ? undefined : JSON.parse(value);
  }

  note<Name extends keyof Notes>(name: Name, value: Notes[Name]): void {
    const text = JSON.stringify(value);
    if (text !== JSON.stringify(this.recall(name)))
      this.sql.prepare('REPLACE INTO notes VALUES (?, ?)').run(name, text);
  }

  close(): void {
    this.sql.db.close();
  }
}
