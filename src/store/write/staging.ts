// SQLite fills an empty table from a like one by copying whole records, in a third of the time of any other INSERT.
// So another thread writes the first, large indexes of nameservers as pages of a private database, to be copied from there.
import { orUndefined } from '../../shared/errors.js';
import { BlockingThread } from '../../shared/thread.js';
import { addressLimit } from '../../wasm/address-space.js';
import type { Connection } from '../file/connection.js';
import type { IndexCalls, ServedRows, SetIndex, SetRows } from './index-writer.js';
import type { StagingCalls } from './staging-thread.js';

type Table = SetIndex | 'zl_served';

export class Staging implements IndexCalls {
  private readonly thread: BlockingThread<StagingCalls>;
  private readonly stop = new Int32Array(new SharedArrayBuffer(4));
  private readonly file: string;

  /** It is only for speed. Undefined unless `table` is empty, and there is room for a thread and a file. */
  static open(main: Connection, table: Table, tempDir: string): Staging | undefined {
    if (main.get(`SELECT 1 FROM ${table}`) || addressLimit() !== undefined) return undefined;
    return orUndefined(() => new Staging(main, tempDir));
  }

  private constructor(
    private readonly main: Connection,
    tempDir: string,
  ) {
    const file = main.value<string>("SELECT file FROM pragma_database_list WHERE name = 'main'");
    this.thread = new BlockingThread('staging');
    try {
      this.file = this.thread.call('open', { paths: { name: main.path, file }, tempDir, stop: this.stop });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  writeServed(rows: ServedRows): void {
    const pairs = rows.pairs.slice();
    this.thread.send('writeServed', { ...rows, pairs }, [pairs.buffer]);
  }

  addSets(rows: SetRows): void {
    this.thread.send('addSets', rows);
  }

  writeSets(table: SetIndex): void {
    this.thread.send('writeSets', table);
  }

  /** Commits the main database, and then copies a table, with its indexes, in one transaction. */
  copy(table: Table): void {
    const { main } = this;
    main.commit();
    this.thread.call('commit', null, () => main.checkStop());
    main.db.prepare('ATTACH ? AS staging').run(this.file);
    try {
      main.atomically(() => main.db.exec(`INSERT OR IGNORE INTO main.${table} SELECT * FROM staging.${table}`));
    } finally {
      main.db.exec('DETACH staging');
    }
  }

  /** Deletes the file, and ends the thread. */
  close(): void {
    Atomics.store(this.stop, 0, 1);
    this.thread.end('close');
  }
}
