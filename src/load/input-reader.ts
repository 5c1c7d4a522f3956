// Takes one input through the parsers to the writer, up to the point where it can be published.

import { checkingBgzip } from '../input/bgzip.js';
import { decode } from '../input/decode.js';
import type { FileWatch, Input } from '../input/input.js';
import type { ByteSource } from '../input/source.js';
import { changedWhileRead } from '../input/watch.js';
import type { Plan, Soa } from '../parse/plan.js';
import type { Position, Tally } from '../parse/position.js';
import { formatNumber } from '../shared/text.js';
import type { DoneLoad, InputTotals, LoadJob, WriterStatus } from '../store/write/jobs.js';
import { contentHash, type LoadedFiles, shortHash } from './earlier.js';
import { summarize } from './outcome.js';
import { type ParseJob, ParseStream } from './parse-stream.js';
import type { ParserPool } from './parser-pool.js';
import { planFor } from './planning.js';
import { fingerprintOf, type Settings } from './settings.js';
import { checkTransfer, checkUsable, count, distrust, lateSoa, startTally } from './tally.js';
import { readingWarnings } from './warnings.js';
import type { WriterClient } from './writer-client.js';

/** What the inputs of a run share. */
export interface LoadSession {
  settings: Settings;
  today: string;
  pool: ParserPool;
  writer: WriterClient;
  opened: WriterStatus;
  signal: AbortSignal;
  /** The bytes that have been read, of all the inputs. */
  progress: { bytes: number };
  notice(message: string): void;
  loadedOn(date: string): Promise<LoadedFiles>;
}

/** One reading of an input. After an SOA that the plan did not know of, it must be read again. */
type Pass = { totals: InputTotals | null; soa?: undefined } | { soa: Soa };

export class InputReader {
  readonly fingerprint: string | null;
  readonly identityHash: string | null;
  /** The finished load that seems to have been of this file. */
  earlier: DoneLoad | undefined;
  /** Set once the writer has begun a load. */
  tally: Tally | undefined;
  private shortFingerprint: string | undefined;
  private lacksEndMarker = false;
  private watch: FileWatch | undefined;

  constructor(
    private readonly input: Input,
    private readonly session: LoadSession,
  ) {
    this.fingerprint = fingerprintOf(input.identity, session.settings);
    this.identityHash = this.fingerprint && shortHash(this.fingerprint);
  }

  /** Null if the input is among `loaded`, and needs no reading. */
  async read(loaded: LoadedFiles | undefined): Promise<InputTotals | null> {
    const { writer, settings, progress } = this.session;
    const bytesBefore = progress.bytes;
    this.earlier = loaded?.untouched(this.identityHash as string);
    if (this.earlier) return null;
    try {
      this.watch = this.input.watch?.();
      this.checkUnchanged();
      let pass = await this.readOnce(undefined, loaded);
      while (pass.soa) {
        writer.call('abandon', { failure: null, lines: 0, rejected: 0 });
        this.tally = undefined;
        progress.bytes = bytesBefore;
        pass = await this.readOnce(pass.soa, loaded);
      }
      return pass.totals;
    } catch (error) {
      // A file that is still being written also looks cut or corrupt.
      const change = settings.force ? undefined : this.watch?.change();
      throw change ? changedWhileRead(change) : error;
    } finally {
      this.watch?.close();
    }
  }

  /** Returns how the file has changed, if `force` allows that. */
  private checkUnchanged(): string | undefined {
    const change = this.watch?.change();
    if (change && !this.session.settings.force) throw changedWhileRead(change);
    return change;
  }

  private async readOnce(soa: Soa | undefined, loaded: LoadedFiles | undefined): Promise<Pass> {
    const { input, session } = this;
    const { settings, opened, signal } = session;
    const raw = await input.open((bytes) => (session.progress.bytes += bytes));
    const hangUp = (): void => void raw.close();
    signal.addEventListener('abort', hangUp);
    let source = raw;
    try {
      source = await checkingBgzip(raw, () => (this.lacksEndMarker = true));
      source = await decode(source, input.name, settings.encoding, (settings.column ?? settings.list) !== undefined);
      const content = this.identityHash === null ? '' : await contentHash(input.size, source);
      const saved = opened.unfinished?.fingerprint === this.fingerprint ? opened.unfinished.position : undefined;
      if (saved) session.notice(`resuming ${input.name} after line ${formatNumber(saved.place.line)}`);
      const position = saved ?? startOf(await planFor(source, { ...settings, soa }));
      if (this.identityHash !== null) {
        this.shortFingerprint = `${this.identityHash}/${content}`;
        this.earlier = loaded?.alike(input.name, content, position.plan.apex);
        // The latest file of a zone is read again, in case it has changed further in.
        if (this.earlier && !this.earlier.isLatest) return { totals: null };
      }
      await source.skip(position.place.offset);
      return await this.pump(source, position, saved !== undefined);
    } finally {
      signal.removeEventListener('abort', hangUp);
      await source.close();
    }
  }

  private async pump(source: ByteSource, position: Position, resume: boolean): Promise<Pass> {
    const { input, fingerprint } = this;
    const { settings, writer, pool, opened, today, signal } = this.session;
    const { plan, tally } = position;
    const mode = settings.mode ?? (plan.soa && !plan.soa.onlyAtEnd ? 'snapshot' : 'add');
    const kept = opened.keeping.filter(({ name }) => plan.apex === null || name === plan.apex);
    const tagged =
      (plan.list?.hasNameservers ?? true) &&
      !settings.noNameservers &&
      (settings.nameservers || kept.some((zone) => zone.nameservers));
    const keepRecords = !plan.list && !settings.noRecords && (settings.records || kept.some((zone) => zone.records));
    let refusal: unknown;
    const watch = (call: Promise<void>): void => void call.catch((error) => (refusal ??= error));
    this.tally = tally;
    opened.unfinished = null;
    const job: LoadJob = {
      source: input.name,
      fingerprint,
      shortFingerprint: this.shortFingerprint,
      isRepeat: this.earlier !== undefined,
      resume,
      date: input.date ?? settings.date ?? today,
      apex: plan.apex,
      serial: plan.soa?.serial ?? null,
      snapshot: mode === 'snapshot',
      tagged,
      keepRecords,
      onlyZone: input.onlyZone,
      position,
    };
    watch(writer.call('begin', job));

    const hostSeed = tagged ? opened.hostSeed : null;
    const task: ParseJob['task'] = () => ({ plan, hostSeed, keepRecords, generated: tally.generated });
    const stream = new ParseStream({ ...settings, pool, task, encoding: settings.encoding }, input, position.place);
    for await (const parsed of stream.results(source)) {
      const rejects = count(tally, parsed, input.name, settings);
      this.checkUnchanged();
      const soa = lateSoa(tally, plan, false, fingerprint === null);
      if (soa) return { soa };
      const { found, entries } = parsed.result;
      await writer.room();
      signal.throwIfAborted();
      if (refusal) throw refusal;
      const reached = parsed.end && { plan, place: parsed.end, tally };
      watch(writer.call('write', { found, entries, rejects, position: reached }));
    }
    // Hanging up looks like the end of the input.
    signal.throwIfAborted();
    const soa = lateSoa(tally, plan, true, fingerprint === null);
    if (soa) return { soa };
    if (this.lacksEndMarker)
      distrust(tally, 'the bgzip data lacks its end marker, so it may be truncated', settings.force);
    checkTransfer(tally, settings.force);
    checkUsable(tally);
    tally.warnings.push(...readingWarnings(plan, tally, settings));
    const change = this.checkUnchanged();
    if (change) tally.warnings.push(`the file ${change} while it was being read`);
    const { lines, rejected, soas, lastLine } = tally;
    return { totals: { lines, rejected, closed: soas > 1, lastLine, summary: summarize(plan, tally, mode, resume) } };
  }
}

function startOf(plan: Plan): Position {
  return { plan, place: { offset: plan.offset, line: plan.line, context: plan.context }, tally: startTally(plan) };
}
