// One run: the downloads, and the loader beside them.
import { setMaxListeners } from 'node:events';
import { ZoneloadError } from '../shared/errors.js';
import { formatNumber } from '../shared/text.js';
import { retryNotice, stopped } from '../shared/waiting.js';
import { Archive } from './archive.js';
import { CzdsClient } from './client.js';
import { Downloads } from './downloads.js';
import { askExpiry } from './expiry.js';
import { Intake } from './intake.js';
import { Loader } from './loader.js';
import { finish } from './report.js';
import { checkFetchOptions } from './settings.js';
import type { DatedZone, FetchOptions, FetchReport } from './types.js';

const PROGRESS_MS = 100;

export async function runFetch(options: FetchOptions): Promise<FetchReport> {
  const settings = await checkFetchOptions(options);
  if (settings.signal?.aborted) throw stopped();
  // Whatever ends the run early comes through this one signal, as its reason.
  const halt = new AbortController();
  setMaxListeners(0, halt.signal);
  const { signal } = halt;
  const started = performance.now();
  const seconds = (): number => Math.round(performance.now() - started) / 1000;
  const guarded = <Value>(callback: ((value: Value) => void) | undefined, value: Value): void => {
    try {
      callback?.(value);
    } catch (error) {
      halt.abort(error);
    }
  };
  const onNotice = (message: string): void => guarded(settings.onNotice, message);
  const onRetry = (reason: string, waitMs: number): void => onNotice(retryNotice(reason, waitMs));
  const client = new CzdsClient({ ...settings, signal, onRetry });
  const archive = new Archive(settings.dir);
  const intake = new Intake(archive, { force: settings.force, signal });
  const downloads = new Downloads(client, intake, settings);
  const loader = settings.load && new Loader(archive, { ...settings.load, onNotice, signal }, client.retry.retries);
  const tell = (): void =>
    guarded(settings.onProgress, { ...downloads.progress(), load: loader?.progress ?? null, seconds: seconds() });
  const timer = settings.onProgress && setInterval(tell, PROGRESS_MS);
  const abort = (): void => halt.abort(stopped());
  settings.signal?.addEventListener('abort', abort);
  let report: FetchReport;
  try {
    const expiring = await runStages(downloads, loader, halt);
    tell();
    signal.throwIfAborted();
    report = { ...finish(downloads, loader, expiring), seconds: seconds() };
  } catch (error) {
    throw archive.explain(error);
  } finally {
    clearInterval(timer);
    settings.signal?.removeEventListener('abort', abort);
    client.close();
    archive.close();
    await loader?.thread.terminate();
  }
  const [first, ...others] = report.failures;
  if (!first) return report;
  const count = others.length > 0 ? `${formatNumber(others.length + 1)} failures. The first: ` : '';
  throw Object.assign(new ZoneloadError(first.code, count + first.message), { fetchReport: report });
}

/** Resolves to the zones whose access ends soon. A stage that fails halts the others, and is left in `halt`. */
async function runStages(
  downloads: Downloads,
  loader: Loader | undefined,
  halt: AbortController,
): Promise<DatedZone[]> {
  const { settings, client, intake } = downloads;
  const { archive } = intake;
  const downloadAndLoad = (zones: Promise<string[]>, resumed: string[]): Promise<unknown> => {
    const downloading = zones.then((names) => downloads.run(names, (zone, file) => loader?.add(zone, file)));
    const stages = [downloading, loader?.run(resumed, downloading)];
    return Promise.all(stages.map((stage) => stage?.catch((error) => halt.abort(error))));
  };
  if (loader) intake.willLoad = settings.wants;
  await intake.acceptLeftovers();
  const stored = [...archive.ledger.newestDays().keys()].filter(settings.wants);
  let endExpiry = async (): Promise<DatedZone[]> => [];
  const chosen = downloads.choose(stored).then((zones) => {
    for (const zone of stored) if (!downloads.chosen?.has(zone)) loader?.add(zone);
    if (zones.length > 0) endExpiry = askExpiry(client);
    return zones;
  });
  await downloadAndLoad(chosen, stored);
  intake.willLoad = () => false;
  if (!halt.signal.aborted && archive.unchecked.size > 0) {
    const damaged = downloads.checkRest((entry) => loader?.backlog.forget(entry));
    await downloadAndLoad(damaged, []);
  }
  return endExpiry();
}
