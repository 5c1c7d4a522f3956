// What became of an input, as its report has it.
import { FROM_NAME } from '../input/dates.js';
import { asInputError, type Input } from '../input/input.js';
import type { Plan } from '../parse/plan.js';
import type { Tally } from '../parse/position.js';
import { today } from '../shared/days.js';
import { ZoneloadError } from '../shared/errors.js';
import type { FailedInput, LoadedInput } from '../shared/report.js';
import type { DoneLoad, InputSummary, PublishedLoad, UnreadInput } from '../store/write/jobs.js';
import { isInputsOwn } from './messages.js';
import type { Settings } from './settings.js';

export function summarize(plan: Plan, tally: Tally, mode: LoadedInput['mode'], resumed: boolean): InputSummary {
  const { list, select } = plan;
  const { names, rejects, warnings, passedOver } = tally;
  return {
    rule: list ? 'list' : select,
    list: list
      ? { kind: list.kind, description: list.description, column: list.column, reversed: list.reversed, passedOver }
      : undefined,
    mode,
    names,
    resumed: resumed || undefined,
    rejects: rejects.length > 0 ? rejects : undefined,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

export function loaded(
  source: string,
  status: LoadedInput['status'],
  { behind: _behind, ...stored }: PublishedLoad,
  { rule, list, mode, names, resumed = false, rejects = [], warnings = [] }: InputSummary,
): LoadedInput {
  const duplicates = names - (mode === 'snapshot' ? stored.domains : stored.added);
  return { source, status, rule, ...(list && { list }), mode, resumed, ...stored, duplicates, rejects, warnings };
}

/** For a file that an earlier run loaded. Nothing was read or changed, so its rule and mode are only the usual ones. */
export function alreadyLoaded(source: string, { stored, hadSoa }: DoneLoad): LoadedInput {
  const nothing = { lines: 0, added: 0, dropped: 0, moved: 0, rejected: 0, seconds: 0, baseline: false };
  const usual: InputSummary = { rule: hadSoa ? 'delegations' : 'list', mode: hadSoa ? 'snapshot' : 'add', names: 0 };
  return { ...loaded(source, 'skipped', { ...stored, ...nothing }, usual), duplicates: 0 };
}

export function unreadInput(input: Input, { error }: FailedInput, settings: Settings): UnreadInput {
  const { name: source, date, onlyZone } = input;
  const given = settings.date === FROM_NAME ? undefined : settings.date;
  return { source, date: date ?? given ?? today(), zone: onlyZone ?? settings.origin ?? null, failure: error };
}

/** The outcome of an input that failed. An error that is not the input's own ends the run, and is thrown again. */
export function failed(input: Input, error: unknown): FailedInput {
  const failure = asInputError(error);
  if (!(failure instanceof ZoneloadError && isInputsOwn(failure.code))) throw error;
  const message = failure.reason === 'names-input' ? failure.message : `${input.name}: ${failure.message}`;
  return { source: input.name, status: 'failed', error: { code: failure.code, message } };
}
