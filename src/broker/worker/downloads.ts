// Gets the files of jobs that name a URL or a zone of CZDS.

import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CzdsClient } from '../../czds/client.js';
import { downloadZone } from '../../czds/single.js';
import { Outage, type RetryOptions, TryLater } from '../../download/retry.js';
import { downloadUrl } from '../../download/url.js';
import { causeOf, ZoneloadError } from '../../shared/errors.js';
import { type Job, shownSource, sourceKind, submissionDay } from '../jobs/job.js';
import type { WorkerOptions } from '../types.js';
import { allowing } from './hosts.js';
import type { Prepared } from './inbox.js';

const DEFAULT_RETRIES = 7;

type Downloaded = Pick<Prepared, 'path' | 'date' | 'remove'>;

export class Downloads {
  private readonly allow: (url: URL) => boolean;
  private readonly options: WorkerOptions & Pick<RetryOptions, 'onRetry'> & { retries: number };
  private czds: CzdsClient | undefined;

  /** `folder` keeps a file while its job may resume. One from CZDS cannot be had again, so it stays until a later one is loaded. */
  constructor(
    private readonly folder: string,
    options: WorkerOptions,
    onRetry: (reason: string, waitMs: number) => void,
  ) {
    this.allow = allowing(options.allowHosts ?? []);
    this.options = { ...options, retries: options.retries ?? DEFAULT_RETRIES, onRetry };
    // Wrong settings are told of at the start, not by a dead job.
    if ((options.credentials ?? options.authUrl ?? options.apiUrl) !== undefined) this.client();
  }

  /** `zoneDay` is the day that the job's zone stands at. Undefined if the service's file has been loaded already. */
  async open(job: Job, zoneDay: string | null): Promise<Prepared | undefined> {
    try {
      const file = await (sourceKind(job.source) === 'czds' ? this.fromCzds(job, zoneDay) : this.fromUrl(job));
      return file && { ...file, stats: statSync(file.path, { bigint: true }), close() {} };
    } catch (error) {
      if (!(error instanceof ZoneloadError))
        throw new ZoneloadError('storage', `cannot write in ${this.folder}: ${causeOf(error)}`);
      const message = error instanceof TryLater ? `${error.message}. Retry the job later` : error.message;
      throw new ZoneloadError(error.code, `${shownSource(job.source)}: ${message}`);
    }
  }

  /** Removes the files of URLs, but for this job's. */
  tidy(keep?: Job): void {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    for (const name of names)
      if (name.startsWith('job-') && name.replace(/_\d+_\d*\.part$/, '') !== `job-${keep?.id}`)
        rmSync(join(this.folder, name), { force: true });
  }

  close(): void {
    this.czds?.close();
  }

  private client(): CzdsClient {
    this.czds ??= new CzdsClient(this.options);
    return this.czds;
  }

  /** The service has only its latest file, which is loaded under its own day. A job that has waited past its day has lost it. */
  private async fromCzds(job: Job, zoneDay: string | null): Promise<Downloaded | undefined> {
    const { date, zone, options } = job;
    const files = await downloadZone(this.client(), zone, this.folder, options.force);
    const offered = files[files.length - 1];
    const isLate = date !== undefined && offered.date > date && offered.date > submissionDay(job);
    const file = isLate ? files.find((earlier) => earlier.date === date) : offered;
    if (!file)
      throw new ZoneloadError('input', `the job is for ${date}, but the service now has the file of ${offered.date}`);
    if (file.isLoaded && file.date === zoneDay && !options.force) return undefined;
    return { path: file.path, date: file.date, remove: () => file.markLoaded(zoneDay) };
  }

  private async fromUrl(job: Job): Promise<Downloaded> {
    const url = new URL(job.source);
    if (!this.allow(url)) throw new ZoneloadError('input', `the worker does not allow ${url.host}. See --allow-host`);
    const path = join(this.folder, `job-${job.id}`);
    this.tidy(job);
    if (!existsSync(path)) {
      mkdirSync(this.folder, { recursive: true });
      const outage = new Outage(this.options.retries, this.options.maxOutage);
      await downloadUrl(url, path, { ...this.options, allow: this.allow, outage });
    }
    return { path, date: job.date as string, remove: () => rmSync(path, { force: true }) };
  }
}
