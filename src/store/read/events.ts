// Puts loads and undos in the one order in which they happened. Call these inside `reader.answer`.
// An event's number never changes, not even by a migration: it is the id of the latest load, plus the undos so far.
// Numbers have gaps, where a load failed or has been undone.
import { createHash } from 'node:crypto';
import { idOfFormat1, isFormat1 } from '../format/format1.js';
import type { Reader } from './reader.js';

/** How many of the loads up to an event its checksum covers. */
const CHECKED_LOADS = 64;

type FinishedLoad = { loadId: number; date: string; added: number; dropped: number; moved: number };

export type LoggedEvent =
  | ({ kind: 'load'; number: number } & FinishedLoad)
  | { kind: 'undone'; number: number; loadId: number; zones: string[] };

interface Undo {
  number: number;
  after_load: number;
  load_id: number;
  zones: string;
}

/** Differs between databases, and stays through a migration. In format 1 it is settled only once a load has finished. */
export function databaseId(reader: Reader): string {
  return isFormat1(reader) ? idOfFormat1(reader) : reader.value('SELECT id FROM zl_meta');
}

/** The first `limit` events with a number above `after`. `zonesOfLoad` has a load's zones. */
export function eventsAfter(reader: Reader, after: number, limit: number): LoggedEvent[] {
  const undos = undosOf(reader);
  const passed = undos.filter((undo) => numberOfUndo(undo) <= after).length;
  const sql =
    "SELECT id AS loadId, date, added, dropped, moved FROM zl_loads WHERE id > ? AND status = 'done' ORDER BY id LIMIT ?";
  const loads = reader.all<FinishedLoad>(sql, after - passed, limit);
  const events: LoggedEvent[] = [
    ...loads.map((load) => ({ kind: 'load' as const, number: numberOfLoad(undos, load.loadId), ...load })),
    ...undos.slice(passed).map((undo) => ({
      kind: 'undone' as const,
      number: numberOfUndo(undo),
      loadId: undo.load_id,
      zones: JSON.parse(undo.zones),
    })),
  ];
  return events.sort((a, b) => a.number - b.number).slice(0, limit);
}

/** The number of the latest event, or 0. It never goes down. */
export function lastEvent(reader: Reader): number {
  const undos = undosOf(reader);
  const loadId = reader.value<number>("SELECT id FROM zl_loads WHERE status = 'done' ORDER BY id DESC LIMIT 1") ?? 0;
  return Math.max(numberOfLoad(undos, loadId), ...undos.slice(-1).map(numberOfUndo));
}

/**
 * The load that an event finished or undid, and a checksum of the history that led to it. A restored backup gives the
 * same numbers to other events, and the checksum tells them apart. No later undo, removal or prune changes it.
 */
export function identifyEvent(reader: Reader, number: number): { loadId: number; checksum: string } {
  const lastUndo = 'SELECT * FROM zl_undos WHERE after_load + number <= ? ORDER BY number DESC LIMIT 1';
  const undo = isFormat1(reader) ? undefined : reader.get<Undo>(lastUndo, number);
  const lastLoad = number - (undo?.number ?? 0);
  const lastLoads = `SELECT group_concat(format('%d %s %d %d %d %d', id, date, lines, added, dropped, moved))
    FROM (SELECT * FROM zl_loads WHERE id <= ? AND status IN ('done', 'undone') ORDER BY id DESC LIMIT ${CHECKED_LOADS})`;
  const history = [undo?.number, undo?.load_id, reader.value(lastLoads, lastLoad)].join(';');
  return {
    loadId: undo?.after_load === lastLoad ? undo.load_id : lastLoad,
    checksum: createHash('sha256').update(history).digest('hex').slice(0, 8),
  };
}

/** The checksum in the cursors of earlier releases, which covers only the load itself. */
export function oldChecksumOf(reader: Reader, loadId: number): string {
  const load = reader.get<{ date: string; lines: number }>('SELECT date, lines FROM zl_loads WHERE id = ?', loadId);
  return load ? (Date.parse(load.date) / 86_400_000 + load.lines * 100_000).toString(36) : '';
}

export function eventOfLoad(reader: Reader, loadId: number): number {
  return numberOfLoad(undosOf(reader), loadId);
}

/** The last event that has lost changes to `prune`, or 0. A replay from before its end would have a gap. */
export function lastPrunedEvent(reader: Reader): number {
  return isFormat1(reader) ? 0 : eventOfLoad(reader, reader.value('SELECT pruned_load FROM zl_meta'));
}

function undosOf(reader: Reader): Undo[] {
  return isFormat1(reader) ? [] : reader.all('SELECT * FROM zl_undos ORDER BY number');
}

function numberOfUndo(undo: Undo): number {
  return undo.after_load + undo.number;
}

function numberOfLoad(undos: Undo[], loadId: number): number {
  return loadId + undos.filter((undo) => undo.after_load < loadId).length;
}
