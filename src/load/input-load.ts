// Decides whether an input needs loading, has it read, and reports what became of it.

import { FROM_NAME } from '../input/dates.js';
import type { Input } from '../input/input.js';
import { errorOf, type Failure } from '../shared/errors.js';
import type { FailedInput, LoadedInput } from '../shared/report.js';
import type { DoneLoad, InputSummary, PublishedLoad } from '../store/write/jobs.js';
import { InputReader, type LoadSession } from './input-reader.js';
import { alreadyLoaded, failed, loaded, unreadInput } from './outcome.js';
import { historyWarnings, NO_DELEGATIONS } from './warnings.js';

export type Outcome = LoadedInput | FailedInput;

/** Resolves when all is sent, so that the next input can be read while the writer ends this one. */
export async function loadInput(input: Input, session: LoadSession): Promise<{ outcome: Outcome | Promise<Outcome> }> {
  const { writer, settings, opened } = session;
  const reader = new InputReader(input, session);
  const report = (status: LoadedInput['status'], stored: PublishedLoad, summary: InputSummary): LoadedInput => {
    const outcome = loaded(input.name, status, stored, summary);
    const warnings = [...outcome.warnings, ...historyWarnings(stored, summary, settings, opened.withSoa)];
    if (summary.mode === 'snapshot' && reader.tally?.soa) opened.withSoa.push(...stored.zones);
    const isNews = (warning: string): boolean => warning !== NO_DELEGATIONS || stored.baseline || stored.dropped > 0;
    return { ...outcome, warnings: warnings.filter(isNews) };
  };

  // The interrupted run that is being resumed may have got past this input. Earlier releases kept the whole fingerprint.
  const ended = opened.ended.find(
    ({ fingerprint }) => fingerprint === reader.fingerprint || fingerprint.startsWith(`${reader.identityHash}/`),
  );
  if (ended?.status === 'done') return { outcome: report('skipped', ended.stored, ended.summary) };
  if (ended) return { outcome: failed(input, errorOf(ended.failure)) };

  const day = settings.date === FROM_NAME && input.identity !== null ? input.date : undefined;
  const loadedFiles = day === undefined ? undefined : await session.loadedOn(day);
  const skipped = (): Outcome => alreadyLoaded(input.name, reader.earlier as DoneLoad);
  try {
    const totals = await reader.read(loadedFiles);
    if (!totals) return { outcome: skipped() };
    const finished = (stored: PublishedLoad | null): Outcome =>
      stored ? report('done', stored, totals.summary) : skipped();
    return { outcome: writer.call('finish', totals).then(finished, (error) => failed(input, error)) };
  } catch (error) {
    // After a stop, errors come from the hanging up. The load must stay as it is, to be resumed.
    session.signal.throwIfAborted();
    const outcome = failed(input, error);
    const failure: Failure = { ...outcome.error, reason: 'names-input' };
    const recorded = reader.tally
      ? writer.call('abandon', { failure, lines: reader.tally.lines, rejected: reader.tally.rejected })
      : writer.call('recordUnread', unreadInput(input, outcome, settings));
    return { outcome: recorded.then(() => outcome) };
  }
}
