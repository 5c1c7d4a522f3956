// Adds up an input's chunks, and decides whether the input can be trusted.

import type { Plan, Soa } from '../parse/plan.js';
import type { Tally } from '../parse/position.js';
import { refuseInput, ZoneloadError } from '../shared/errors.js';
import { formatNumber, plural } from '../shared/text.js';
import type { ChunkJob } from '../store/write/jobs.js';
import { MAX_GENERATED, MAX_REJECTS, TOO_MANY_GENERATED } from '../zone/faults.js';
import { hasDot, ROOT } from '../zone/name.js';
import { LineError, type Parsed } from './parse-stream.js';
import type { Settings } from './settings.js';

const SHOWN_REJECTS = 10;

export function startTally(plan: Plan): Tally {
  return {
    lines: plan.line,
    records: 0,
    names: 0,
    generated: 0,
    rejected: 0,
    rejects: [],
    warnings: [],
    passedOver: {},
    octal: null,
    soas: 0,
    lastLine: 'ended',
    soa: null,
    serialsDiffer: false,
    digFailure: null,
  };
}

/** Returns the bad lines to store. `source` names the input, which is not the parsed file after an `$INCLUDE`. */
export function count(
  tally: Tally,
  parsed: Parsed,
  source: string,
  { strict, force }: Pick<Settings, 'strict' | 'force'>,
): ChunkJob['rejects'] {
  const { result, input, line } = parsed;
  if (strict && result.rejected > 0)
    throw new LineError(input, line + result.rejects[0].line, result.rejects[0].reason);
  if (result.digFailure) {
    const { text, records, soas, line: at } = result.digFailure;
    tally.digFailure = { line: line + at, text, records: tally.records + records, soas: tally.soas + soas };
  }
  if (result.octal) tally.octal ??= { ...result.octal, line: line + result.octal.line };
  for (const [what, more] of Object.entries(result.passedOver))
    tally.passedOver[what] = (tally.passedOver[what] ?? 0) + more;
  countSoas(tally, parsed, force);
  tally.lastLine = result.lastLine;
  const where = input.name === source ? '' : `in ${input.name}: `;
  const rejects = result.rejects
    .slice(0, Math.max(0, MAX_REJECTS - tally.rejected))
    .map((reject) => ({ line: line + reject.line, reason: where + reject.reason, text: reject.text }));
  tally.rejects.push(...rejects.slice(0, SHOWN_REJECTS - tally.rejects.length));
  const numbered = rejects.map((reject, index) => ({ ...reject, number: tally.rejected + index }));
  for (const key of ['lines', 'records', 'names', 'generated', 'rejected'] as const) tally[key] += result[key];
  if (tally.generated > MAX_GENERATED && result.stop?.kind !== 'failed') refuseInput(TOO_MANY_GENERATED);
  return numbered;
}

function countSoas(tally: Tally, { result, input, line }: Parsed, force: boolean): void {
  for (const { owner, serial, before, line: at } of result.soas) {
    tally.soa ??= { owner, serial, before: tally.records + before };
    tally.soas++;
    if (owner !== tally.soa.owner) {
      const second = `a second zone's SOA: ${owner}, after ${tally.soa.owner}`;
      throw new LineError(input, line + at, `${second}. Load each zone from a file of its own`);
    }
    if (serial === tally.soa.serial || tally.serialsDiffer) continue;
    tally.serialsDiffer = true;
    const differs = `the SOA on line ${line + at} has serial ${serial}, but the first has ${tally.soa.serial}`;
    distrust(tally, `${differs}, so this may be parts of two versions of the zone`, force);
  }
}

/** dig tries again after a failure, so one that a whole transfer follows, or the answer to a plain query, is none. */
export function checkTransfer(tally: Tally, force: boolean): void {
  const { digFailure: failure, records, soas } = tally;
  if (!failure || soas >= failure.soas + 2 || (soas === 0 && failure.records === 0 && records > 0)) return;
  const said = `dig says that the transfer failed (line ${failure.line}: ${failure.text})`;
  if (records === 0) refuseInput(`there are no records in it: ${said}`);
  distrust(tally, `${said}, so the zone may be incomplete`, force);
}

export function distrust(tally: Tally, reason: string, force: boolean): void {
  if (!force) throw new ZoneloadError('refused', `${reason}. Use --force to load it anyway`);
  tally.warnings.push(reason);
}

/** An SOA that the plan did not know of, once it is clear whether any record follows it. The input must be read again. */
export function lateSoa({ soa, records }: Tally, plan: Plan, ended: boolean, isStream: boolean): Soa | undefined {
  if (!soa || plan.soa) return undefined;
  const { owner, serial, before } = soa;
  const followed = records > before + 1;
  if (!followed && !ended) return undefined;
  if (!isStream) return { owner, serial, onlyAtEnd: !followed && before > 0 };
  // A stream cannot be read again. That is harmless only if it would give the same domains.
  const asGuessed =
    plan.apex === null && plan.select === 'delegations' && !plan.singleLabels && owner !== ROOT && !hasDot(owner);
  if (owner === plan.apex || asGuessed) return undefined;
  return refuseInput(`the SOA of ${owner} comes too late in the stream. Name the zone with --origin ${owner}`);
}

/** "2 comments, 1 IP address". */
export function countsOf(passedOver: [what: string, count: number][]): string {
  return passedOver.map(([what, count]) => plural(count, what).replace(/sss$/, 'sses')).join(', ');
}

export function checkUsable({ records, rejected, lines, passedOver, rejects: [first] }: Tally): void {
  const entries = Object.entries(passedOver).filter(([what]) => what !== 'comment');
  const only = entries.length > 0 ? `, only ${countsOf(entries)}` : '';
  const example = first ? `. Line ${first.line}: ${first.reason}` : '';
  if (records === 0) refuseInput(`there are no records or domain names in it${only}${example}`);
  if (rejected > 10 && rejected * 10 > lines)
    refuseInput(
      `${formatNumber(rejected)} of its ${formatNumber(lines)} lines are bad, too many to trust it${example}`,
    );
}
