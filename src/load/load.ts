import { existsSync, statSync } from 'node:fs';
import { dated, FROM_NAME, inOrderOfDate } from '../input/dates.js';
import type { Input } from '../input/input.js';
import { type ListOptions, listInputs } from '../input/inputs.js';
import { withPipedArchives } from '../input/piped-archives.js';
import { keepFreedMemory } from '../shared/allocator.js';
import { today } from '../shared/days.js';
import type { StrategyName } from '../shared/defaults.js';
import { ZoneloadError } from '../shared/errors.js';
import { memoize } from '../shared/memoize.js';
import { unknownOptions, wrongUsage } from '../shared/options.js';
import type { LoadReport, LoadResult, PassedOverFile } from '../shared/report.js';
import { sum } from '../shared/sum.js';
import { stopped, unlessAborted } from '../shared/waiting.js';
import { LoadedFiles } from './earlier.js';
import { startFlushing } from './flusher.js';
import { loadInput, type Outcome } from './input-load.js';
import type { LoadSession } from './input-reader.js';
import { KNOWN_OPTIONS } from './options.js';
import { failed, unreadInput } from './outcome.js';
import { ParserPool } from './parser-pool.js';
import { checkOptions, type Settings } from './settings.js';
import type { LoadInput, LoadOptions } from './types.js';
import { WriterClient } from './writer-client.js';

const PROGRESS_MS = 100;

interface PipelineResult {
  outcomes: Outcome[];
  strategy: StrategyName;
  domains: number;
  merged: number;
}

/**
 * Loads zone files or lists of names. Each input is one load, which becomes visible all at once or not at all.
 * It never prints or exits, and all the heavy work is done off the calling thread.
 *
 * Rejects with a ZoneloadError. An input that fails does not stop the others: the error then has a `report`.
 */
export async function load(inputs: LoadInput | readonly LoadInput[], options: LoadOptions = {}): Promise<LoadResult> {
  const given = Array.isArray(inputs) ? inputs : [inputs as LoadInput];
  return loadFrom((db, listing) => listInputs(given, db, listing), options);
}

/** @internal As `load`, for inputs that are listed already. */
export function loadListed(inputs: Input[], options: LoadOptions): Promise<LoadResult> {
  return loadFrom(async () => inputs, options);
}

async function loadFrom(
  list: (db: string, listing: ListOptions) => Promise<Input[]>,
  options: LoadOptions,
): Promise<LoadResult> {
  const started = performance.now();
  const seconds = (): number => Math.round(performance.now() - started) / 1000;
  for (const notice of unknownOptions('load', options, KNOWN_OPTIONS)) options.onNotice?.(notice);
  const settings = await checkOptions(options);
  const passedOver: PassedOverFile[] = [];
  const onPassedOver = (file: PassedOverFile): void => void passedOver.push(file);
  const found = await list(settings.db, { signal: options.signal, onPassedOver });
  if (found.length === 0) wrongUsage('there is no input to load');
  if (options.signal?.aborted) throw stopped('load');
  const listed = inOrder(found, settings);
  const ended: PipelineResult = listed.every((input) => input.problem)
    ? await failAll(listed, settings)
    : await runPipeline(listed, settings, { ...options, onPassedOver }, seconds);
  const report = { ...summarize(ended, settings.db, seconds()), ...(passedOver.length > 0 && { passedOver }) };
  const failures = ended.outcomes.filter((outcome) => outcome.status === 'failed');
  if (failures.length === 0) return report;
  const [{ error: first }] = failures;
  const { length } = ended.outcomes;
  const others = length > 1 ? `${failures.length} of ${length} inputs failed. The first: ` : '';
  throw Object.assign(new ZoneloadError(first.code, others + first.message), { report });
}

function inOrder(inputs: Input[], { date }: Settings): Input[] {
  return date === FROM_NAME ? inOrderOfDate(inputs) : inputs;
}

/** With nothing to read, no thread is started and no database is made. One that exists is told, for `status`. */
async function failAll(inputs: Input[], settings: Settings): Promise<PipelineResult> {
  const outcomes = inputs.map((input) => failed(input, input.problem));
  // A bare word that names no file is most likely a mistyped command.
  const unread = inputs.flatMap((input, index) =>
    /[./\\]/.test(input.name) || existsSync(input.name) ? unreadInput(input, outcomes[index], settings) : [],
  );
  if (unread.length > 0 && existsSync(settings.db))
    (await import('../store/notes.js')).tryToRecord(settings.db, unread);
  return { outcomes, strategy: settings.strategy, domains: 0, merged: 0 };
}

async function runPipeline(
  inputs: Input[],
  settings: Settings,
  options: LoadOptions & ListOptions,
  seconds: () => number,
): Promise<PipelineResult> {
  // Whatever ends the run early comes through this one signal, as its reason.
  const halt = new AbortController();
  const guarded = <Value>(callback: ((value: Value) => void) | undefined, value: Value): void => {
    try {
      callback?.(value);
    } catch (error) {
      halt.abort(error);
    }
  };
  const notice = (message: string): void => guarded(options.onNotice, message);
  const abort = (): void => halt.abort(stopped('load'));
  const writer = new WriterClient(notice, (error) => halt.abort(error));
  const opening = writer.call('open', { ...settings, path: settings.db });
  const stopFlushing = startFlushing(opening);
  const close = async (complete: boolean): Promise<number> => {
    await stopFlushing();
    return writer.close(complete);
  };
  keepFreedMemory();
  const pool = new ParserPool(settings.workers, settings.batchSize);
  const isSized = inputs.every(({ size }) => size !== null);
  const progress = { source: inputs[0].name, bytes: 0, totalBytes: isSized ? sum(inputs, 'size') : null };
  const tell = (): void => guarded(options.onProgress, { ...progress, domains: writer.merged, seconds: seconds() });
  const timer = setInterval(tell, PROGRESS_MS);
  options.signal?.addEventListener('abort', abort);

  const work = async (): Promise<Pick<PipelineResult, 'outcomes' | 'strategy'>> => {
    const session: LoadSession = {
      settings,
      today: today(),
      loadedOn: memoize(async (date: string) => new LoadedFiles(await writer.call('loadedOn', date))),
      pool,
      writer,
      opened: await opening,
      signal: halt.signal,
      progress,
      notice,
    };
    const outcomes: Promise<Outcome>[] = [];
    const order = (members: Input[]): Input[] => inOrder(members, settings);
    const piping = { ...options, signal: halt.signal, tempDir: settings.tempDir, order };
    for await (const next of withPipedArchives(inputs, piping)) {
      halt.signal.throwIfAborted();
      const input = settings.date === FROM_NAME ? dated(next) : next;
      const bytesBefore = progress.bytes;
      progress.source = input.name;
      const outcome = Promise.resolve((await loadInput(input, session)).outcome);
      outcome.catch((error) => halt.abort(error));
      outcomes.push(outcome);
      // An input that was skipped, or failed, has not been read to its end.
      if (input.size !== null) progress.bytes = bytesBefore + input.size;
    }
    // The parsers are done, and can end while the writer finishes.
    void pool.close();
    return { outcomes: await Promise.all(outcomes), strategy: session.opened.strategy };
  };

  try {
    const result = await unlessAborted(work(), halt.signal).catch(async (error) => {
      halt.abort(error);
      writer.stop();
      await close(false).catch(() => {});
      throw halt.signal.reason;
    });
    const domains = await close(true);
    tell();
    return { ...result, domains, merged: writer.merged };
  } finally {
    clearInterval(timer);
    options.signal?.removeEventListener('abort', abort);
    await pool.close();
    for (const input of inputs) await input.release?.();
  }
}

function summarize({ outcomes, strategy, domains, merged }: PipelineResult, db: string, seconds: number): LoadReport {
  const loaded = outcomes.filter((outcome) => outcome.status !== 'failed');
  return {
    db,
    strategy,
    inputs: outcomes,
    lines: sum(loaded, 'lines'),
    duplicates: sum(loaded, 'duplicates'),
    rejected: sum(loaded, 'rejected'),
    domains,
    seconds,
    rowsPerSecond: Math.round(merged / Math.max(seconds, 0.001)),
    databaseBytes: statSync(db, { throwIfNoEntry: false })?.size ?? 0,
  };
}
