// Which loads `undo` is to take back.
import { ZoneloadError } from '../../shared/errors.js';
import type { Reader } from '../read/reader.js';
import { prunedBefore, zonesOfLoad } from '../read/timeline.js';
import type { UndoChoice } from './types.js';

type Load = { id: number; source: string; date: string; status: string };

/** The latest first. It throws if there is none. */
export function chooseLoads(reader: Reader, { zone, load, date, after }: UndoChoice): Load[] {
  const zones = reader.zones(zone);
  const isByDate = date !== undefined || after !== undefined;
  const id = load ?? (isByDate ? undefined : Math.max(0, ...zones.map((row) => row.load_id)));
  const where = id !== undefined ? 'id = @id' : date !== undefined ? 'date = @date' : 'date > @after';
  const sql = `SELECT id, source, date, status FROM zl_loads WHERE ${where} ORDER BY id DESC`;
  const found = reader.all<Load>(sql, { id, date, after });
  const isOfZones = (row: Load): boolean =>
    zonesOfLoad(reader, row.id).some(({ zone_id }) => zone === undefined || zone_id === zones[0].id);
  const chosen = found.filter(
    (row) => row.status === 'done' && (date ?? row.date) === row.date && row.date > (after ?? '') && isOfZones(row),
  );
  if (chosen.length > 0) return chosen;
  const pruned = prunedBefore(reader);
  if (pruned !== null && (date ?? found[0]?.date ?? pruned) < pruned)
    refuse(`nothing from before ${pruned} can be undone, since that history has been pruned`);
  if (load !== undefined && !found[0]) refuse(`there is no load ${load}. "zoneload stats" lists the latest`);
  if (load !== undefined && found[0].status !== 'done')
    refuse(`load ${load} cannot be undone: its status is "${found[0].status}"`);
  const which = [
    load !== undefined && ` with the id ${load}`,
    zone !== undefined && ` of ${zone}`,
    date !== undefined && ` dated ${date}`,
    after !== undefined && ` dated after ${after}`,
  ];
  return refuse(`${reader.path} has no finished load${which.filter(Boolean).join('')} to undo`);
}

export function refuse(message: string): never {
  throw new ZoneloadError('query', message);
}
