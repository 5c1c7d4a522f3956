// The rows of zl_loads, between runs.
import type { Connection } from '../file/connection.js';
import { UNFINISHED } from '../format/schema.js';
import type { FailureRow } from '../read/failures.js';
import type { UnreadInput } from './jobs.js';

/** Gives up the load that could be resumed, and says whether there was one. Its rows remain to be undone. */
export function failUnfinished(connection: Connection): boolean {
  const sql = `SELECT id AS load_id, source, date, (SELECT iif(count(*) = 1, min(name), NULL) FROM zl_zones WHERE pending = l.id) AS zone
    FROM zl_loads l WHERE ${UNFINISHED}`;
  const load = connection.get<Pick<FailureRow, 'load_id' | 'source' | 'date' | 'zone'>>(sql);
  if (!load) return false;
  const reason = 'it did not finish, and was undone';
  const fail = "UPDATE zl_loads SET status = 'failed', error = ?, fingerprint = NULL, progress = NULL WHERE id = ?";
  connection.run(fail, reason, load.load_id);
  recordFailure(connection, { ...load, failure: { code: 'aborted', message: reason }, cure: 'Load it again' });
  return true;
}

/** A guard gives its `reason` and `cure` apart. Otherwise the failure's message has all that is known. */
export function recordFailure(
  connection: Connection,
  { failure, ...row }: UnreadInput & Partial<Pick<FailureRow, 'load_id' | 'reason' | 'cure'>>,
): void {
  const outcome = failure.code === 'refused' ? 'refused' : failure.code === 'aborted' ? 'cut' : 'failed';
  connection.run(
    `INSERT INTO zl_failures VALUES (@load_id, (SELECT coalesce(max(id), 0) FROM zl_loads), @zone,
       (SELECT load_id FROM zl_zones WHERE name = @zone), @source, @date, @outcome, @reason, @cure)`,
    { load_id: null, outcome, reason: failure.message, cure: null, ...row },
  );
}

/**
 * Forgets what was kept of the ended loads for a resumed run, all but a finished load's short fingerprint. Their
 * rows are written anew, since a row that shrinks in place leaves a gap in its page that no later load can fill.
 */
export function settleLoads(connection: Connection): void {
  const ended = `FROM zl_loads WHERE id > (SELECT settled_load FROM zl_meta) AND NOT (${UNFINISHED})`;
  const rows = connection.all<{ id: number }>(`SELECT * ${ended} ORDER BY id`);
  if (rows.length === 0) return;
  connection.run('DELETE FROM zl_loads WHERE id BETWEEN ? AND ?', rows[0].id, rows[rows.length - 1].id);
  for (const row of rows) {
    connection.run(
      `INSERT INTO zl_loads VALUES (@id, @source, @status, @date, @lines, @added, @dropped, @moved, @rejected, @seconds, @error,
         iif(@status = 'done' AND @fingerprint NOT GLOB '[[]*', @fingerprint, NULL), NULL)`,
      row,
    );
  }
  connection.run('UPDATE zl_meta SET settled_load = ?', rows[rows.length - 1].id);
}
