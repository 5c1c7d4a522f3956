// The inputs that were not loaded, and why.
import { memoize } from '../../shared/memoize.js';
import type { Statements } from '../file/statements.js';

/** A row of zl_failures. */
export interface FailureRow {
  load_id: number | null;
  after_load: number;
  zone: string | null;
  stored_load: number | null;
  source: string;
  date: string;
  /** `refused`: by a guard. `cut`: its load was stopped, and later given up, which says nothing against the input. */
  outcome: 'refused' | 'failed' | 'cut';
  reason: string;
  cure: string | null;
}

type ReleasedRow = { id: number; source: string; date: string; error: string };

// Releases without zl_failures kept only a message. Those messages can no longer change, so they are read as data.
const RELEASED_CUT = 'it did not finish';
const RELEASED_ADVICE = /\. ((?:Use|With) --force.*)$/s;
const RELEASED_ZONE = /(?:snapshot|domains?) of (\S+?)(?= is dated | has serial | had a | \(| in one run|\. Use )/;

/** The failures of loads after the one with this id. */
export function failuresAfter(db: Statements, loadId: number): FailureRow[] {
  return readFailures(db, loadId, 'load_id > @loadId');
}

/** The failures that no finished load of their zone has followed, of one zone or of any input. The oldest first. */
export function openFailures(db: Statements, zone?: string): FailureRow[] {
  const lastLoad = 'SELECT load_id FROM zl_zones WHERE name =';
  const lastLoadOf = memoize((name: string | null) => db.value<number>(`${lastLoad} ?`, name) ?? 0);
  const isOpen = `(@zone IS NULL OR zone = @zone) AND after_load >= coalesce((${lastLoad} zone), 0)`;
  return readFailures(db, lastLoadOf(zone ?? null), isOpen, zone).filter(
    (row) => (zone ?? row.zone) === row.zone && row.after_load >= lastLoadOf(row.zone),
  );
}

/** The rows of zl_failures that `where` picks, and the failed loads after `loadId` that have no row there. */
function readFailures(db: Statements, loadId: number, where: string, zone?: string): FailureRow[] {
  const isKept = db.hasTable('zl_failures');
  const released = `SELECT id, source, date, coalesce(error, '') AS error FROM zl_loads WHERE status = 'failed' AND id > @loadId
    ${isKept ? 'AND id NOT IN (SELECT load_id FROM zl_failures WHERE load_id > @loadId)' : ''}`;
  const all = <Row>(sql: string): Row[] => db.all(sql, { loadId, zone: zone ?? null });
  const kept = isKept ? all<FailureRow>(`SELECT * FROM zl_failures WHERE ${where} ORDER BY rowid`) : [];
  return [...all<ReleasedRow>(released).map(ofRelease), ...kept].sort((a, b) => a.after_load - b.after_load);
}

function ofRelease({ id, source, date, error }: ReleasedRow): FailureRow {
  const cure = RELEASED_ADVICE.exec(error)?.[1] ?? null;
  return {
    load_id: id,
    after_load: id,
    zone: RELEASED_ZONE.exec(error)?.[1] ?? null,
    stored_load: null,
    source,
    date,
    outcome: cure ? 'refused' : error.startsWith(RELEASED_CUT) ? 'cut' : 'failed',
    reason: error.replace(RELEASED_ADVICE, ''),
    cure,
  };
}
