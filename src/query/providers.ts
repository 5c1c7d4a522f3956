// The question `providers`: who gained and lost domains.

import { memoize } from '../shared/memoize.js';
import { countSteps } from '../store/read/nameservers.js';
import type { Reader } from '../store/read/reader.js';
import { partsOf, storedHostsFinder } from './change-log.js';
import { forShards } from './changes.js';
import { mergeLists } from './merge.js';
import { registeredDomain, zonesWithNameservers } from './nameservers.js';
import { SCOPE, SPAN } from './options.js';
import type { Paged, Question } from './question.js';
import { byKey, firstRows } from './rows.js';
import { zonesInScope } from './scope.js';
import type { Scope, Span } from './types.js';

/** With neither `since` nor `until`, the days are those of each zone's last load. */
export interface ProvidersOptions extends Scope, Span {}

export interface Provider {
  /** The registered domain of a nameserver, or a numbered family of them, such as `awsdns-NN`. */
  provider: string;
  came: number;
  left: number;
  net: number;
}

/** A first label that ends in a number after a hyphen, or after a longer word that ends in "dns". */
const NUMBERED = /^(?!xn--)([^.]*[a-z]-|[^.]+dns)\d+\./;
const OPTIONS = { ...SPAN, ...SCOPE };

/** `provider` is the family's registered domain, or its name if several were met. */
type Tally = Omit<Provider, 'net'> & { family: string };

const TALLIES: Question<ProvidersOptions> = {
  options: OPTIONS,
  answer: countProviders,
  columns: () => ['family', 'provider', 'came', 'left'],
};

/** @internal */
export const PROVIDERS: Question<ProvidersOptions> = {
  options: OPTIONS,
  answer: (reader, options) => rowsOf(countProviders(reader, options), options),
  columns: () => ['provider', 'came', 'left', 'net'],
  scans: true,
  shards: {
    requests: { providers: TALLIES },
    async whole(shards, options) {
      const { since, until } = forShards(shards, { ...options, nameservers: true });
      const tallies = new Map<string, Tally>();
      for await (const page of mergeLists<Tally>(shards, 'providers', { since, until }, () => []))
        for (const tally of page) add(tallies, tally);
      return rowsOf([...tallies.values()], options);
    },
  },
};

function countProviders(reader: Reader, options: ProvidersOptions & Paged): Tally[] {
  return reader.answerOnce(() => {
    const zones = zonesInScope(reader, options);
    if (!options.isShard) zonesWithNameservers(reader, options);
    const hostsOf = storedHostsFinder(reader);
    const providerOf = memoize((host: string) => {
      const provider = registeredDomain(host);
      const stem = NUMBERED.exec(provider)?.[1];
      return { family: stem ? `${stem}NN` : provider, provider };
    });
    const familiesOf = memoize((state: number) => {
      const families = new Map<string, Tally>();
      for (const host of hostsOf(state) ?? []) add(families, { ...providerOf(host), came: 0, left: 0 });
      return families;
    });
    const tallies = new Map<string, Tally>();
    for (const [part] of partsOf(reader, zones, { since: options.since, until: options.until })) {
      for (const [prior, state, names] of countSteps(reader, part)) {
        const [before, after] = [familiesOf(prior), familiesOf(state)];
        for (const [family, tally] of after) if (!before.has(family)) add(tallies, { ...tally, came: names });
        for (const [family, tally] of before) if (!after.has(family)) add(tallies, { ...tally, left: names });
      }
    }
    return [...tallies.values()];
  });
}

function add(tallies: Map<string, Tally>, tally: Tally): void {
  const known = tallies.get(tally.family);
  if (!known) return void tallies.set(tally.family, tally);
  if (known.provider !== tally.provider) known.provider = tally.family;
  known.came += tally.came;
  known.left += tally.left;
}

function rowsOf(tallies: Tally[], { limit }: ProvidersOptions): Provider[] {
  const rows = tallies.map(({ provider, came, left }) => ({ provider, came, left, net: came - left }));
  return firstRows(rows.sort(byKey(({ net, provider }) => [-net, provider])), limit);
}
