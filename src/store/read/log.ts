// Where the log of changes begins and ends, and which loads it has. Call these inside `reader.answer`.
import { databaseId, identifyEvent, lastEvent, lastPrunedEvent, oldChecksumOf } from './events.js';
import type { Reader } from './reader.js';
import { prunedBefore } from './timeline.js';

export interface LogHead {
  database: string;
  lastEvent: number;
  lastPrunedEvent: number;
  prunedBefore: string | null;
  /** Changes with each load and repair. Released `next` parameters hold it, so its form must stay. */
  version: string;
  /** Of the last event. */
  checksum: string;
}

export interface LatestLoad {
  id: number;
  source: string;
  status: string;
  date: string;
  error: string | null;
}

export function logHead(reader: Reader): LogHead {
  const head = {
    database: databaseId(reader),
    lastEvent: lastEvent(reader),
    lastPrunedEvent: lastPrunedEvent(reader),
    prunedBefore: prunedBefore(reader),
  };
  const zones = reader.tuples<number[]>('SELECT count(*), max(load_id) FROM zl_zones WHERE load_id > 0').flat();
  const version = [...Object.values(head), zones[0], oldChecksumOf(reader, zones[1])].join('.');
  return { ...head, version, checksum: identifyEvent(reader, head.lastEvent).checksum };
}

export function isSameHead(head: LogHead, other: LogHead | undefined): boolean {
  return head.version === other?.version && head.checksum === other.checksum;
}

export function firstLoadSince(reader: Reader, date: string): number | null {
  const sql = "SELECT min(id) FROM zl_loads INDEXED BY zl_loads_by_date WHERE date >= ? AND status = 'done'";
  return reader.value(sql, date);
}

/** The newest date that a finished load has. */
export function latestDay(reader: Reader): string | undefined {
  return reader.value<string | null>("SELECT max(date) FROM zl_loads WHERE status = 'done'") ?? undefined;
}

/** The load that started last, whatever became of it. */
export function latestLoad(reader: Reader): LatestLoad | undefined {
  return reader.get('SELECT id, source, status, date, error FROM zl_loads ORDER BY id DESC LIMIT 1');
}
