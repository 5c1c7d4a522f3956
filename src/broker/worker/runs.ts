// A run takes several jobs through one start of a load's threads. Each is still a load of its own.

import { readFileSync } from 'node:fs';
import type { Input } from '../../input/input.js';
import { listInputs } from '../../input/inputs.js';
import { orUndefined, ZoneloadError } from '../../shared/errors.js';
import { type Job, shownSource, sourceKind } from '../jobs/job.js';
import { tagOf } from './database.js';
import type { Prepared } from './inbox.js';

/** The lowest limit on open files that is usual. */
const DEFAULT_FILE_LIMIT = 256;

/** The first jobs, as far as they can share a run: files of the inbox, with the same day and options, a zone once. */
export function compatible(jobs: Job[]): Job[] {
  const keyOf = ({ date, options }: Job): string => JSON.stringify([date, options]);
  const seen = new Set<string>();
  const max = maxOpenFiles();
  const end = jobs.findIndex((job, index) => {
    const differs = sourceKind(job.source) !== 'path' || keyOf(job) !== keyOf(jobs[0]);
    const repeats = seen.has(job.zone) || seen.has(tagOf(job));
    seen.add(job.zone).add(tagOf(job));
    return differs || repeats || index >= max;
  });
  return end < 0 ? jobs : jobs.slice(0, Math.max(1, end));
}

/** A run holds all its files open, and may take half of what the system allows. */
function maxOpenFiles(): number {
  const limits = orUndefined(() => readFileSync('/proc/self/limits', 'utf8')) ?? '';
  return Number(/^Max open files +(\d+)/m.exec(limits)?.[1] ?? DEFAULT_FILE_LIMIT) / 2;
}

/** The identity is the same after a restart, which lets the load resume. */
export async function inputOf(job: Job, { path, stats }: Prepared): Promise<Input> {
  const name = shownSource(job.source);
  const inputs = await listInputs([path]);
  if (inputs.length !== 1)
    throw new ZoneloadError('input', `${name}: a job is one load, and this archive has several files`);
  const identity = inputs[0].identity && [job.id, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(':');
  return { ...inputs[0], name: name + tagOf(job), identity, onlyZone: job.zone };
}
