// Each repair takes the loader's lock, is seen all at once, and rejects with a ZoneloadError.

import { checkDay } from '../shared/days.js';
import { DEFAULT_DB } from '../shared/defaults.js';
import { codeOf, ZoneloadError } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import { Thread } from '../shared/thread.js';
import { planRepair, type RepairRequest } from '../store/erase/repairs.js';
import type { PruneReport, RemoveReport, RepairReport, UndoChoice, UndoReport } from '../store/erase/types.js';
import type { RepairCalls, RepairJob } from './repair-thread.js';

export interface RepairOptions<Report> {
  /** Default `domains.db`. */
  db?: string;
  /** Only tell what would be done. */
  dryRun?: boolean;
  /** Is shown what will be done, before the lock is taken. Unless it gives true, nothing is. */
  confirm?: (plan: Report) => boolean | Promise<boolean>;
  /** Aborting rejects with the code `aborted`. Readers then see all of the repair, or none of it. */
  signal?: AbortSignal;
  onNotice?: (message: string) => void;
}

export interface UndoOptions extends RepairOptions<UndoReport>, UndoChoice {}

export type RemoveOptions = RepairOptions<RemoveReport>;

export interface PruneOptions extends RepairOptions<PruneReport> {
  /** The first day to keep, as YYYY-MM-DD. */
  before: string;
}

const SHARED_OPTIONS = ['db', 'dryRun', 'confirm', 'signal', 'onNotice'];

/** Takes back finished loads, which must still be the last of their zones. They stay in `loads`, as `undone`. */
export async function undo(options: UndoOptions = {}): Promise<UndoReport> {
  const { zone, load, date, after } = options;
  if (after !== undefined) checkDay('--after', after);
  if (date !== undefined) checkDay('--date', date);
  if (load !== undefined && !Number.isSafeInteger(load)) wrongUsage('--load needs the id of a load');
  return repair({ kind: 'undo', zone, load, date, after }, options);
}

/** Deletes a zone with its history. It cannot be undone. */
export async function remove(zone: string, options: RemoveOptions = {}): Promise<RemoveReport> {
  if (typeof zone !== 'string') wrongUsage('remove needs the name of a zone');
  return repair({ kind: 'remove', zone }, options);
}

/** Deletes the changes dated before a day, and what only they need. Nothing older can be undone or asked afterwards. */
export async function prune(options: PruneOptions): Promise<PruneReport> {
  checkDay('--before', options?.before);
  return repair({ kind: 'prune', before: options.before }, options);
}

async function repair<Report extends RepairReport>(
  request: RepairRequest,
  options: RepairOptions<Report>,
): Promise<Report> {
  // With a misspelt `dryRun` or `zone`, going on would destroy what was not meant.
  const unknown = Object.keys(options).find((name) => !SHARED_OPTIONS.includes(name) && !(name in request));
  if (unknown) wrongUsage(`${request.kind}() has no option "${unknown}"`);
  const { db = DEFAULT_DB, dryRun, confirm, signal, onNotice } = options;
  const plan = planRepair(db, request);
  const { kind: _kind, hasWork, ...told } = { hasWork: true, ...plan };
  const report = { db, done: false, ...told } as unknown as Report;
  if (dryRun || !hasWork || (confirm && (await confirm(structuredClone(report))) !== true)) return report;
  await runThread({ path: db, request, plan, stop: new Int32Array(new SharedArrayBuffer(4)) }, signal, onNotice);
  return { ...report, done: true };
}

async function runThread(job: RepairJob, signal?: AbortSignal, onNotice?: (message: string) => void): Promise<void> {
  const stopped = new ZoneloadError('aborted', `${job.request.kind} was stopped`);
  if (signal?.aborted) throw stopped;
  const stop = (): void => void Atomics.store(job.stop, 0, 1);
  signal?.addEventListener('abort', stop);
  const thread = new Thread<RepairCalls, string>('repair', { onEvent: (notice) => onNotice?.(notice) });
  try {
    await thread.call('repair', job);
  } catch (error) {
    throw codeOf(error) === 'aborted' ? stopped : error;
  } finally {
    await thread.ended;
    signal?.removeEventListener('abort', stop);
  }
}
