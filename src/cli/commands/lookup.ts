import type { Lookup } from '../../query/types.js';
import { plural } from '../../shared/text.js';
import { lastLabel } from '../../zone/name.js';
import { cellsOf, formatOf, RowPrinter, type Rows, readWhile } from '../answers.js';
import { columnsOf, withSource } from '../ask.js';
import { areFew, askedNames, InvalidLines, Tally } from '../asked-names.js';
import type { Help } from '../command.js';
import { type QuestionFlags, questionFlags } from '../question-flags.js';
import { Status } from '../status.js';
import { unlessGone, warn } from '../terminal.js';

type LookupFlags = QuestionFlags & { missing?: boolean };

/** Once nobody reads the output, this many more names are tried for the exit status. Stdin may have no end. */
const MAX_UNREAD = 2_000_000;

export const help: Help = {
  arguments: '<name...>',
  summary: 'say whether names are in the zone, and since when',
  description:
    'Say whether names are in the zone, since when, and on which nameservers. With -, read them from stdin, one a line. ' +
    'The exit status is 3 if any is missing.\n\n' +
    'Absent does not mean available: a registered domain with no nameservers, or on hold, is not in the zone.',
  group: 'Questions',
  examples: ['lookup example.com https://www.Bücher.com/about', 'lookup - --missing < ideas.txt'],
  options: questionFlags('lookup'),
};

export function run(names: string[], flags: LookupFlags): Promise<number> {
  const about = new Set<string>();
  return withSource({ ...flags, about, fewSeeks: areFew(names) }, (source) =>
    show(source.lookup(askedNames(names), { zone: flags.zone, asOf: flags.asOf }), flags, about),
  );
}

async function show(results: Rows<Lookup>, flags: LookupFlags, zones: Set<string>): Promise<number> {
  const format = formatOf(flags);
  const plain = format === 'plain';
  const columns = columnsOf('lookup', {}, flags).filter((name) => format !== 'table' || name !== 'name');
  const printer = new RowPrinter(columns, flags, true);
  const unloaded = new Tally();
  const invalid = new InvalidLines();
  let missed = false;
  let unread = 0;
  await readWhile(results, (result) => {
    const present = result.status === 'present';
    missed ||= !present;
    if (result.zone !== null) zones.add(result.zone);
    if (unread > 0) return !missed && unread++ < MAX_UNREAD;
    if (result.status === 'unloaded') unloaded.add(lastLabel(result.domain as string));
    if (result.status === 'invalid') invalid.add(result.name);
    // A bare list of names cannot show a status, so it has only one kind.
    const shown = flags.missing ? !present && !(plain && result.domain === null) : present || !plain;
    let wantsMore = true;
    if (!shown || unlessGone(() => (wantsMore = printer.add(cellsOf(result, columns))))) return wantsMore;
    unread = 1;
    return !missed;
  });
  if (unread === 0 && unlessGone(() => printer.end())) warnOf(unloaded, invalid, flags);
  return missed ? Status.missed : Status.done;
}

function warnOf(unloaded: Tally, invalid: InvalidLines, { zone, asOf }: LookupFlags): void {
  const never = asOf === undefined ? 'was never loaded' : `had not been loaded by ${asOf}`;
  const why = zone === undefined ? `in a zone that ${never}` : `outside the zone ${zone}`;
  if (unloaded.count > 0) warn(`nothing is known of ${plural(unloaded.count, 'name')} ${why}: ${unloaded}`);
  invalid.report();
}
