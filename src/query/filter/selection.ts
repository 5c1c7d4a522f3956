// The filters that judge a change: by its kind, by the nameservers before and after it, and by its name's past.

import { daysBetween } from '../../shared/days.js';
import { memoize } from '../../shared/memoize.js';
import { checkOption, flagOf, wrongUsage } from '../../shared/options.js';
import { isPresent, NEVER_SEEN } from '../../store/format/state.js';
import { checkCount } from '../../store/read/reader.js';
import { parentOf, ROOT } from '../../zone/name.js';
import { hostName } from '../nameservers.js';
import { type Option, type OptionTable, oneOrMany } from '../options.js';
import { checkSpan } from '../scope.js';
import type { ChangeSelection } from '../types.js';

/** How many of a domain's nameservers lie at or below a filter's hosts, if it has any. */
type Sharing = { some: boolean; all: boolean } | undefined;

interface HostFilter extends Option {
  passes(had: Sharing, has: Sharing): boolean;
}

export const KIND: Option = {
  type: 'text',
  value: 'kind',
  choices: ['added', 'dropped', 'moved'],
  label: 'Change',
  help: 'only changes of this kind',
};

export const HOST_FILTERS = {
  ns: {
    type: 'texts',
    value: 'host',
    label: 'On nameserver',
    help: 'only domains that had or have a nameserver at or below this host',
    passes: (had, has) => Boolean(had?.some || has?.some),
  },
  cameTo: {
    type: 'texts',
    value: 'host',
    label: 'Came to nameserver',
    help: 'only domains that have one, and had none',
    passes: (had, has) => Boolean(has?.some && !had?.some),
  },
  left: {
    type: 'texts',
    value: 'host',
    label: 'Left nameserver',
    help: 'only domains that had one, and have none',
    passes: (had, has) => Boolean(had?.some && !has?.some),
  },
  excludeNs: {
    type: 'texts',
    value: 'host',
    mayBeEmpty: true,
    label: 'Not on nameserver',
    help: 'leave out domains whose nameservers all lie at or below such hosts',
    // A dropped domain is judged by those that it had.
    passes: (had, has) => !(has ?? had)?.all,
  },
} satisfies Record<string, HostFilter>;

/** The filters that are given, each with its hosts. */
function hostFiltersIn(selection: ChangeSelection): [HostFilter, string[]][] {
  return Object.entries(HOST_FILTERS).flatMap(([name, filter]) => {
    const hosts = selection[name as keyof typeof HOST_FILTERS];
    return hosts === undefined ? [] : [[filter, [...oneOrMany(hosts)].map(hostName)] as [HostFilter, string[]]];
  });
}

/** `hostsOf` is asked about few of the changes, since most domains share their nameservers. */
export function hostFilter<State>(
  selection: ChangeSelection,
  hostsOf: (state: State) => string[] | null | undefined,
): (before: State, after: State) => boolean {
  const tests = hostFiltersIn(selection).map(([{ passes }, hosts]) => {
    const given = new Set(hosts);
    const isOn = (name: string): boolean => given.has(name) || (name !== ROOT && isOn(parentOf(name)));
    const sharing = memoize((state: State): Sharing => {
      const own = hostsOf(state);
      return own?.length ? { some: own.some(isOn), all: own.every(isOn) } : undefined;
    });
    return (before: State, after: State) => passes(sharing(before), sharing(after));
  });
  return (before, after) => tests.every((test) => test(before, after));
}

export const AGE_FILTERS = {
  new: { type: 'flag', label: 'Only new names', help: 'only added names that the zone never had before' },
  returned: { type: 'flag', label: 'Only returned names', help: 'only added names that the zone had before' },
  firstSeen: { type: 'flag', label: 'Show first seen', help: 'add the day on which each name was first seen' },
  minAge: {
    type: 'count',
    value: 'days',
    label: 'Least age in days',
    help: 'only names first seen at least this many days before the change',
  },
} satisfies OptionTable;

export function checkSelection(selection: ChangeSelection): void {
  const { new: isNew, returned, kind, minAge } = selection;
  checkSpan(selection);
  hostFiltersIn(selection);
  checkCount('--min-age', minAge ?? 0);
  if (isNew && returned) wrongUsage('--new and --returned exclude each other. --kind added gives both');
  if ((isNew || returned) && (kind ?? 'added') !== 'added')
    wrongUsage(`${flagOf(isNew ? 'new' : 'returned')} is about added names, not ${kind} ones`);
  checkOption('kind', KIND, kind);
}

export function needsNameservers(selection: ChangeSelection): boolean {
  return selection.kind === 'moved' || selection.nameservers === true || hostFiltersIn(selection).length > 0;
}

/** `prior` is the name's state before the change. */
export function hasRightPast({ new: isNew, returned }: ChangeSelection, prior: number): boolean {
  return isNew ? prior === NEVER_SEEN : !returned || (prior !== NEVER_SEEN && !isPresent(prior));
}

export function isOldEnough({ minAge }: ChangeSelection, firstSeen: string, date: string): boolean {
  return !minAge || daysBetween(firstSeen, date) >= minAge;
}
