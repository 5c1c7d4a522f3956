import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type BetterSqlite3 from 'better-sqlite3';
import { ZoneloadError } from '../../shared/errors.js';
import { realPathOf } from '../../shared/paths.js';

export type Database = BetterSqlite3.Database;
export type Statement = BetterSqlite3.Statement<unknown[], unknown>;
export type ConnectOptions = BetterSqlite3.Options;

// `require` spares the start-up cost of importing a CommonJS package as a module.
const require = createRequire(import.meta.url);
let Sqlite: typeof BetterSqlite3 | undefined;
let nativeBinding: string | undefined;

/** SQLite is given the real path, so that names such as `:memory:` and `file:x` are plain files. */
export function connect(path: string, options: ConnectOptions = {}): Database {
  Sqlite ??= loadSqlite();
  return new Sqlite(realPathOf(path), { nativeBinding, ...options });
}

/** Runs `use` on a connection of its own. */
export function withConnection<Result>(path: string, options: ConnectOptions, use: (db: Database) => Result): Result {
  const db = connect(path, { fileMustExist: true, ...options });
  try {
    return use(db);
  } finally {
    db.close();
  }
}

export function isInWalMode(db: Database): boolean {
  return db.pragma('journal_mode', { simple: true }) === 'wal';
}

/** For a connection that checkpoints. On macOS a plain sync does not reach the disk itself. */
export function syncAtCheckpoints(db: Database): void {
  db.exec('PRAGMA synchronous = NORMAL; PRAGMA checkpoint_fullfsync = ON');
}

/** better-sqlite3 13 is built for Node-API 10, and an older Node crashes on loading it. */
function loadSqlite(): typeof BetterSqlite3 {
  if (Number(process.versions.napi) < 10) {
    const { version } = require('better-sqlite3/package.json') as { version: string };
    if (Number.parseInt(version, 10) >= 13) {
      throw new ZoneloadError(
        'database',
        `better-sqlite3 ${version} does not run on Node ${process.versions.node}. ` +
          'Upgrade Node to 22.14 or later (23.6 for Node 23), or install better-sqlite3 12',
      );
    }
  }
  // Left to find its addon, version 12 loads another package and tries several paths, at every start.
  const addon = join(require.resolve('better-sqlite3'), '../../build/Release/better_sqlite3.node');
  if (existsSync(addon)) nativeBinding = addon;
  return require('better-sqlite3');
}
