// What the writer is told, and what it answers. All of it is plain data, since it crosses between threads.

import type { PackedNames } from '../../names/batch.js';
import type { Reject } from '../../parse/chunk.js';
import type { LastLine } from '../../parse/last-line.js';
import type { Position } from '../../parse/position.js';
import type { FoundNames } from '../../parse/scanner.js';
import type { StrategyName } from '../../shared/defaults.js';
import type { Failure } from '../../shared/errors.js';
import type { LoadedInput } from '../../shared/report.js';
import type { ChangeCounts } from './zone-rows.js';

export interface WriterOptions {
  path: string;
  strategy: StrategyName;
  batchSize: number;
  tempDir: string;
  nameservers: boolean;
  records: boolean;
  noNameservers: boolean;
  noRecords: boolean;
  indexIds: boolean;
  force: boolean;
}

/** What the writer found on opening the database. */
export interface WriterStatus {
  strategy: StrategyName;
  /** The database, or with `pages` the file that is being built. */
  file: string;
  /** Seeds the digests of sets of nameservers. */
  hostSeed: number;
  /** The zones that keep more than names. */
  keeping: { name: string; nameservers: number; records: number }[];
  /** The zones that have been loaded with an SOA. */
  withSoa: string[];
  /** The load that can be resumed, with the `position` last saved for it. */
  unfinished: { fingerprint: string; position: Position } | null;
  /** The inputs that an interrupted run had got through, with what became of each. */
  ended: Ending[];
}

export type Ending = { fingerprint: string } & (
  | { status: 'done'; stored: PublishedLoad; summary: InputSummary }
  | { status: 'failed'; failure: Failure }
);

/** The part of an input's report that the writer does not know. It is stored with each load of a run, so it is small. */
export interface InputSummary
  extends Pick<LoadedInput, 'rule' | 'list' | 'mode'>,
    Partial<Pick<LoadedInput, 'resumed' | 'rejects' | 'warnings'>> {
  /** How often a domain was named. */
  names: number;
}

/** A load that finished in an earlier run. */
export interface DoneLoad {
  source: string;
  fingerprint: string | null;
  stored: PublishedLoad;
  hadSoa: boolean;
  /** Whether it is still the last load of all its zones. */
  isLatest: boolean;
}

/** An input that failed before its load began. */
export interface UnreadInput {
  source: string;
  date: string;
  zone: string | null;
  failure: Failure;
}

export interface LoadJob {
  source: string;
  /** Null if the load cannot be resumed. */
  fingerprint: string | null;
  /** What is kept of it once the load has ended. */
  shortFingerprint?: string;
  resume: boolean;
  /** The file seems to have been loaded before. If it changes nothing, it is not recorded again. */
  isRepeat?: boolean;
  /** A resumed load keeps the date that it began with. */
  date: string;
  apex: string | null;
  serial: number | null;
  snapshot: boolean;
  /** Whether the names come with nameservers. */
  tagged: boolean;
  /** Whether the chunks come with records. */
  keepRecords: boolean;
  /** The load fails if it would write any other zone. */
  onlyZone?: string;
  /** Where reading starts. The writer only keeps it. */
  position: Position;
}

export interface ChunkJob {
  found: FoundNames[];
  /** As ChunkResult has them. */
  entries: PackedNames[];
  rejects: (Reject & { number: number })[];
  /** Where reading would go on after this chunk, or null if it could not. */
  position: Position | null;
}

export interface InputTotals {
  lines: number;
  rejected: number;
  /** Whether the input had a closing SOA. */
  closed: boolean;
  lastLine: LastLine;
  /** Kept until the run ends, to report on this input if the run is resumed. */
  summary: InputSummary;
}

export interface PublishedLoad extends ChangeCounts {
  loadId: number;
  date: string;
  zones: string[];
  /** What those zones hold now. */
  domains: number;
  baseline: boolean;
  lines: number;
  rejected: number;
  seconds: number;
  /** The latest day that one of its zones had reached, if this load added names under an earlier date. */
  behind?: string;
}
