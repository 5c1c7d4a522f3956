// Turns what was given to `submit` into a source for each zone and day.

import { realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { dated, FROM_NAME } from '../../input/dates.js';
import { decode } from '../../input/decode.js';
import { firstBytes } from '../../input/file-input.js';
import { type Input, unreadable } from '../../input/input.js';
import { listInputs } from '../../input/inputs.js';
import { unpackedStart } from '../../input/sniff.js';
import { planFor } from '../../load/planning.js';
import { makePlan } from '../../parse/plan.js';
import { today } from '../../shared/days.js';
import { messageOf, orUndefined, ZoneloadError } from '../../shared/errors.js';
import { wrongUsage } from '../../shared/options.js';
import type { PassedOverFile } from '../../shared/report.js';
import { tryZoneName } from '../../zone/name.js';
import type { SubmitOptions } from '../types.js';
import { type Job, shownSource, sourceKind, sourceProblem } from './job.js';

const PLACEHOLDER = '{zone}';

export type ZoneSource = Pick<Job, 'source' | 'zone' | 'date' | 'seenAt'>;
type Options = Pick<SubmitOptions, 'zone' | 'date' | 'encoding' | 'signal' | 'onNotice'>;

/** `unknown` are the files of folders whose zones cannot be told. */
export async function findSources(
  given: readonly string[],
  options: Options,
): Promise<{ sources: ZoneSource[]; unknown: string[] }> {
  const named = [options.zone ?? []]
    .flat()
    .map((zone) => tryZoneName(zone) ?? wrongUsage(`"${zone}" is not a zone's name`));
  const zones = [...new Set(named)];
  const now = today();
  const sources: ZoneSource[] = [];
  const unknown: string[] = [];
  const add = (source: string, zone: string): void => {
    const problem = sourceProblem(source, zone);
    if (problem) wrongUsage(problem);
    const seenAt = sourceKind(source) === 'path' ? realPath(source) : undefined;
    sources.push({ source, zone, date: dayOf(source, options.date, now), seenAt });
  };
  if (given.length === 0) wrongUsage('there is no source to submit');
  for (const source of given.map((text) => (/^czds:$/i.test(text) ? `czds:${PLACEHOLDER}` : text))) {
    if (source === '' || source === '-') wrongUsage('a source is a path in the inbox, a URL or czds:ZONE');
    const stats = sourceKind(source) === 'path' && realPath(source) ? statSync(source) : undefined;
    if (source.includes(PLACEHOLDER)) {
      if (zones.length === 0) wrongUsage(`${shownSource(source)} needs --zone or --zones`);
      for (const zone of zones) add(source.replaceAll(PLACEHOLDER, zone), zone);
    } else if (stats?.isDirectory()) {
      for (const [file, apex] of await apexesIn(source, options)) {
        const zone = apex ?? zoneByName(file);
        if (zone !== undefined && (zones.length === 0 || zones.includes(zone))) add(file, zone);
        else if (zones.length === 0) unknown.push(file);
      }
    } else {
      if (zones.length > 1)
        wrongUsage(`a file holds one zone. For many, give a folder, or a source with ${PLACEHOLDER} in it`);
      const zone = zones[0] ?? (stats?.isFile() ? (await apexesIn(source, options)).get(source) : undefined);
      add(source, zone ?? zoneByName(source) ?? wrongUsage(`give the zone of ${shownSource(source)} with --zone`));
    }
  }
  const missing = zones.find((zone) => !sources.some((source) => source.zone === zone));
  if (missing !== undefined)
    throw new ZoneloadError('input', `no file in ${given.join(', ')} holds the zone ${missing}`);
  return { sources: sources.sort((a, b) => (a.date ?? now).localeCompare(b.date ?? now)), unknown };
}

/** The files that a load of the path would read, each with the apex that its start gives. */
async function apexesIn(
  path: string,
  { encoding, signal, onNotice }: Options,
): Promise<Map<string, string | undefined>> {
  const onPassedOver = ({ source, reason }: PassedOverFile): void => onNotice?.(`passed over ${source} (${reason})`);
  const apexes = new Map<string, string | undefined>();
  for (const input of await listInputs([path], undefined, { signal, onPassedOver })) {
    const file = input.member === undefined ? input.name : input.name.slice(0, -input.member.length - 1);
    if (file === path && input.problem && statSync(path).isDirectory())
      throw new ZoneloadError('input', `${path}: ${messageOf(input.problem)}`);
    // A file that cannot be read is left for its worker to refuse.
    if (!apexes.has(file)) apexes.set(file, await apexOf(input, encoding).catch(() => undefined));
    await input.release?.();
  }
  return apexes;
}

async function apexOf(input: Input, encoding: string | undefined): Promise<string | undefined> {
  const plain = input.member === undefined && encoding === undefined ? leadingSoa(input.name) : undefined;
  if (plain !== undefined) return plain;
  const text = await decode(await input.open(() => {}), input.name, encoding);
  try {
    return (await planFor(text, {})).apex ?? undefined;
  } finally {
    await text.close();
  }
}

/** Most files begin with their SOA, and setting up a stream for each of 1,100 would take a second. */
function leadingSoa(path: string): string | undefined {
  const start = unpackedStart(firstBytes(path));
  const line = start.subarray(0, start.indexOf(0x0a) + 1);
  return /^[\w.-]+\.\s[\w\s]*soa\s[^(]*$/i.test(line.toString('latin1'))
    ? makePlan(line, true, {})?.soa?.owner
    : undefined;
}

/** From czds:com, or a name such as com.txt.gz. */
function zoneByName(source: string): string | undefined {
  const [, name] =
    /^czds:(.*)/i.exec(source) ?? /^([a-z\d.-]+)\.(txt|zone)(\.gz)?$/i.exec(basename(shownSource(source))) ?? [];
  return name === undefined ? undefined : tryZoneName(name);
}

function dayOf(source: string, given: string | undefined, now: string): string | undefined {
  if (given !== undefined && given !== FROM_NAME) return given;
  if (sourceKind(source) === 'czds') return undefined;
  if (given === undefined) return now;
  const { name, date, problem } = dated(unreadable(shownSource(source), undefined));
  if (problem) throw new ZoneloadError('input', `${name}: ${messageOf(problem)}`);
  return date;
}

function realPath(path: string): string | undefined {
  return orUndefined(() => realpathSync.native(path));
}
