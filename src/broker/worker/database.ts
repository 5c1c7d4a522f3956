// What a worker needs to know of its database, beside loading into it.

import { realpathSync } from 'node:fs';
import { orUndefined, ZoneloadError } from '../../shared/errors.js';
import { whenUnlocked } from '../../shared/waiting.js';
import { openForWriting } from '../../store/file/target.js';
import { databaseId, lastEvent } from '../../store/read/events.js';
import { Lease } from '../../store/read/lease.js';
import type { Reader } from '../../store/read/reader.js';
import { zoneLoads } from '../../store/read/timeline.js';
import type { Job } from '../jobs/job.js';

const LOCKED_POLL_MS = 100;

/** Ends a job's `source` in `loads`. It is written with the load itself, so it can tell that the job is done. */
export function tagOf(job: Job): string {
  return ` (job ${job.id})`;
}

export class ShardDatabase {
  readonly path: string;
  readonly id: string;
  private readonly lease: Lease;

  private constructor(path: string, notice: (message: string) => void) {
    if (!hasLoads(path)) openForWriting(path, { notice, isStopping: () => false }).close(true);
    this.path = realpathSync(path);
    this.lease = new Lease(this.path);
    this.id = this.lease.peek(databaseId);
  }

  /** Makes the database if it is missing, since a shard is claimed with its id. */
  static open(path: string, notice: (message: string) => void, signal?: AbortSignal): Promise<ShardDatabase> {
    return whenUnlocked(() => new ShardDatabase(path, notice), { everyMs: LOCKED_POLL_MS, signal });
  }

  /** Grows with each load and each undo. */
  progress(signal: AbortSignal): Promise<number> {
    const read = (): number => {
      signal.throwIfAborted();
      return this.read(lastEvent);
    };
    return whenUnlocked(read, { everyMs: LOCKED_POLL_MS });
  }

  /** Those of the jobs that have been loaded. It may throw the code `locked`. */
  loaded(jobs: Job[]): Job[] {
    const sql =
      'SELECT 1 FROM loads WHERE id IN (SELECT value FROM json_each(@ids)) AND substr(source, -length(@tag)) = @tag';
    const isLoaded = (reader: Reader, job: Job): boolean => {
      const zone = reader.zone(job.zone);
      const ids = zone && JSON.stringify(zoneLoads(reader, zone).map((load) => load.load_id));
      return ids !== undefined && reader.has(sql, { ids, tag: tagOf(job) });
    };
    return this.read((reader) => jobs.filter((job) => isLoaded(reader, job)));
  }

  /** It may throw the code `locked`. */
  dayOf(zone: string): string | null {
    return this.read((reader) => reader.zone(zone)?.date ?? null);
  }

  private read<Result>(work: (reader: Reader) => Result): Result {
    return this.lease.peek((reader) => {
      if (databaseId(reader) === this.id) return work(reader);
      throw new ZoneloadError('database', `${this.path} has been replaced by another database`);
    });
  }
}

/** Without a load, a database of format 1 has no lasting id until it is migrated. Opening it to write tells any fault. */
function hasLoads(path: string): boolean {
  return Boolean(orUndefined(() => new Lease(path).peek(lastEvent)));
}
