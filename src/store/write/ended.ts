// What the database knows of inputs that it has been given before.
import type { Failure } from '../../shared/errors.js';
import type { Connection } from '../file/connection.js';
import { UNFINISHED } from '../format/schema.js';
import type { DoneLoad, Ending, WriterStatus } from './jobs.js';

const DONE = `SELECT id AS loadId, source, fingerprint, l.date, l.added, l.dropped, l.moved, lines, rejected, seconds, progress,
    (SELECT json_object('zones', json_group_array(z.name), 'domains', total(t.domains), 'hadSoa', max(t.serial IS NOT NULL),
        'baseline', max(t.previous) = 0 AND NOT max(t.pruned), 'isLatest', min(z.load_id = l.id))
      FROM zl_zone_loads t JOIN zl_zones z ON z.id = t.zone_id AND z.load_id > 0 WHERE t.load_id = l.id) AS ofZones
  FROM zl_loads l WHERE status = 'done'`;
const OF_RUN = 'id > (SELECT settled_load FROM zl_meta) AND fingerprint IS NOT NULL';

type SavedRow = Record<'source' | 'fingerprint' | 'progress', string>;

/** What the last run had got through, if it was interrupted. */
export function interruptedRun(connection: Connection): Pick<WriterStatus, 'unfinished' | 'ended'> {
  const saved = (where: string): SavedRow[] =>
    connection.all(`SELECT source, fingerprint, progress FROM zl_loads WHERE ${OF_RUN} AND ${where}`);
  const [last] = saved(UNFINISHED);
  const ended: Ending[] = [];
  for (const [{ fingerprint, stored }, progress] of doneLoads(connection, OF_RUN)) {
    // Earlier releases kept the whole tally of the input.
    const { tally, ...summary } = JSON.parse(progress).memo;
    ended.push({ fingerprint: fingerprint as string, status: 'done', stored, summary: { ...tally, ...summary } });
  }
  for (const row of saved("status = 'failed'"))
    ended.push({ fingerprint: row.fingerprint, status: 'failed', failure: savedFailure(row) });
  const unfinished = last ? { fingerprint: last.fingerprint, position: JSON.parse(last.progress).position } : null;
  return { unfinished, ended };
}

/** The finished loads of a day. Those of zones that have been removed are left out, but not those that were pruned. */
export function loadedOn(connection: Connection, date: string): DoneLoad[] {
  const isPruned = date < (connection.value<string | null>('SELECT pruned_before FROM zl_meta') ?? '');
  return doneLoads(connection, 'l.date = ?', date)
    .map(([load]) => load)
    .filter(({ stored }) => isPruned || stored.zones.length > 0);
}

/** Earlier releases, which kept the whole fingerprint, saved no reason. Their messages can no longer change. */
function savedFailure({ source, fingerprint, progress }: SavedRow): Failure {
  const { failure } = JSON.parse(progress);
  return fingerprint[0] === '[' && failure.message.startsWith(source) ? { ...failure, reason: 'names-input' } : failure;
}

function doneLoads(connection: Connection, where: string, ...values: string[]): [load: DoneLoad, progress: string][] {
  type Row = Pick<DoneLoad, 'source' | 'fingerprint'> & DoneLoad['stored'] & { ofZones: string; progress: string };
  return connection.all<Row>(`${DONE} AND ${where} ORDER BY id`, ...values).map((row) => {
    const { source, fingerprint, progress, ofZones, ...counts } = row;
    const { zones, domains, baseline, hadSoa, isLatest } = JSON.parse(ofZones);
    const stored = { ...counts, zones, domains, baseline: Boolean(baseline) };
    return [{ source, fingerprint, stored, hadSoa: Boolean(hadSoa), isLatest: Boolean(isLatest) }, progress];
  });
}
