// The messages between `submit` and a worker. A worker trusts nothing in a job, so `readJob` checks every field.

import { LOAD_OPTION_NAMES, LOAD_OPTIONS } from '../../load/options.js';
import type { LoadOptions } from '../../load/types.js';
import { isDate } from '../../shared/days.js';
import { type Failure, ZoneloadError } from '../../shared/errors.js';
import type { LoadReport } from '../../shared/report.js';
import { tryZoneName } from '../../zone/name.js';
import { isObject, parseObject } from '../json.js';
import type { JobLoadOptions } from '../types.js';

export const JOB_VERSION = 1;
const MAX_JOB_BYTES = 1 << 16;

/** The options that a job may set. Its date is a field of its own. */
const JOB_OPTIONS = LOAD_OPTION_NAMES.filter((name) => name !== 'date' && !LOAD_OPTIONS[name].local);

export interface Job {
  version: typeof JOB_VERSION;
  /** A job with the id of one that was loaded is not loaded again. */
  id: string;
  zone: string;
  source: string;
  /** Only a job for CZDS may have none. It then takes the day of the file. */
  date?: string;
  options: Omit<JobLoadOptions, 'date'>;
  /** The source's absolute path where it was submitted, if it exists there. */
  seenAt?: string;
  /** When, in milliseconds, and its place among the jobs submitted with it. */
  submitted?: [time: number, place: number];
}

/** What became of a job. A report has that job's input alone. */
export type Outcome =
  { status: 'done'; report: LoadReport } | { status: 'repeated' } | { status: 'dead'; error: Failure };

export type Reply = Outcome & { id: string };

export function sourceKind(source: string): 'czds' | 'url' | 'path' {
  if (/^czds:/i.test(source)) return 'czds';
  return /^[a-z][a-z\d+.-]*:\/\//i.test(source) ? 'url' : 'path';
}

/** A source for messages and tables: a URL loses the parts that may hold a password or a token. */
export function shownSource(source: string): string {
  return sourceKind(source) === 'url' ? source.replace(/(?<=:\/\/)[^/?#]*@/, '').replace(/[?#].*/s, '') : source;
}

/** Those of the options that travel with a job, always in the same order. A switch that is off stays behind. */
export function jobOptions(options: LoadOptions): Job['options'] {
  return Object.fromEntries(
    JOB_OPTIONS.flatMap((key) => ((options[key] ?? false) === false ? [] : [[key, options[key]]])),
  );
}

/** Throws a ZoneloadError with the code `input`. The options' values are left to the load to check. */
export function readJob(content: Buffer): Job {
  if (content.length > MAX_JOB_BYTES) malformed('it is longer than 64 KiB');
  const fields = parseObject(content) ?? malformed('it is not a JSON object');
  const { version, id, zone, source, date, options = {}, seenAt, submitted, ...others } = fields;
  if (version === undefined) malformed('it has no version');
  if (version !== JOB_VERSION) {
    const versions = `${JSON.stringify(version).slice(0, 20)}; this worker knows version ${JOB_VERSION}`;
    throw new ZoneloadError('input', `the job is of an unknown version (${versions}). Upgrade zoneload`);
  }
  for (const key of Object.keys(others)) malformed(`a job cannot set "${key}"`);
  if (typeof id !== 'string' || !/^[\w-]{1,64}$/.test(id)) malformed('its id must be 1 to 64 letters, digits, - and _');
  const name = (typeof zone === 'string' ? tryZoneName(zone) : undefined) ?? malformed('it names no zone');
  if (!isText(source)) malformed('it has no source');
  const problem = sourceProblem(source, name);
  if (problem) malformed(problem);
  if (date === undefined ? sourceKind(source) !== 'czds' : typeof date !== 'string' || !isDate(date))
    malformed('its date must be a day, as YYYY-MM-DD');
  if (seenAt !== undefined && !isText(seenAt)) malformed('"seenAt" must be a path');
  if (submitted !== undefined && !isSubmissionTime(submitted)) malformed('"submitted" must be two whole numbers');
  if (!isObject(options)) malformed('its options must be an object');
  for (const [key, value] of Object.entries(options)) {
    const spec = LOAD_OPTIONS[JOB_OPTIONS.find((known) => known === key) ?? malformed(`a job cannot set "${key}"`)];
    const type = spec.range ? 'number' : spec.value ? 'string' : 'boolean';
    if (typeof value !== type && !(spec.orNumber && typeof value === 'number')) malformed(`"${key}" must be a ${type}`);
  }
  return { ...(fields as unknown as Job), zone: name, options: jobOptions(options) };
}

/** What is wrong with a source, whichever worker gets it. */
export function sourceProblem(source: string, zone: string): string | undefined {
  const kind = sourceKind(source);
  if (kind === 'czds' && tryZoneName(source.slice('czds:'.length)) !== zone) return `${source} is not the zone ${zone}`;
  if (kind !== 'url') return undefined;
  const url = URL.canParse(source) ? new URL(source) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return `${shownSource(source)} is not an http or https URL`;
  return url.username || url.password ? 'a URL in a job cannot have a user name or a password' : undefined;
}

/** By day, and within a day as they were submitted. */
export function byDay(a: Job, b: Job): number {
  const dayOf = (job: Job): string => job.date ?? submissionDay(job);
  return dayOf(a).localeCompare(dayOf(b)) || bySubmission(a, b);
}

export function bySubmission({ submitted: a = [0, 0] }: Job, { submitted: b = [0, 0] }: Job): number {
  return a[0] - b[0] || a[1] - b[1];
}

export function submissionDay({ submitted = [0, 0] }: Job): string {
  return new Date(submitted[0]).toISOString().slice(0, 10);
}

export function isSubmissionTime(value: unknown): value is Job['submitted'] {
  const mayBeTime = (part: number): boolean => Number.isInteger(part) && part >= 0 && part < 2 ** 47;
  return Array.isArray(value) && value.length === 2 && value.every(mayBeTime);
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && !value.includes('\0');
}

function malformed(reason: string): never {
  throw new ZoneloadError('input', `the job is malformed: ${reason}`);
}
