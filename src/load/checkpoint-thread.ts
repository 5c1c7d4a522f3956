// Copies the log into the database behind the writer. Only the writer's own checkpoint lets the log start over.
import { workerData } from 'node:worker_threads';
import { connect, syncAtCheckpoints } from '../store/file/connect.js';
import { CHECKPOINT_PAGES } from '../store/format/schema.js';
import type { CheckpointJob } from './flusher.js';

const { file, pauseMs, stop }: CheckpointJob = workerData;
const db = connect(file, { fileMustExist: true });
try {
  syncAtCheckpoints(db);
  const look = db.prepare('PRAGMA wal_checkpoint(NOOP)');
  while (Atomics.wait(stop, 0, 0, pauseMs) === 'timed-out') {
    const { log, checkpointed } = look.get() as { log: number; checkpointed: number };
    // Past the limit the writer must find the way clear, or on a slow disk the log would grow without end.
    if (log > checkpointed && log < CHECKPOINT_PAGES) db.pragma('wal_checkpoint(PASSIVE)');
  }
} finally {
  db.close();
}
