// The question `providers`: who gained and lost domains.
import { memoize } from '../shared/memoize.js';
import { countSteps } from '../store/read/nameservers.js';
import { checkCount, type Reader } from '../store/read/reader.js';
import { partsOf } from './change-parts.js';
import { storedHostsFinder } from './change-row.js';
import { forShards } from './changes.js';
import { mergeLists } from './merge.js';
import { zonesWithNameservers } from './nameservers.js';
import { SCOPE, SPAN } from './options.js';
import { byKey } from './order.js';
import type { Paged, Question } from './question.js';
import { registeredDomain } from './registered.js';
import { zonesInScope } from './scope.js';
import type { Provider, ProvidersOptions } from './types.js';

/** A first label that ends in a number after a hyphen, or after a longer word that ends in "dns". */
const NUMBERED = /^(?!xn--)([^.]*[a-z]-|[^.]+dns)\d+\./;
const OPTIONS = { ...SPAN, ...SCOPE };

interface Tally {
  family: string;
  /** Its registered domain, or its name if several were met. */
  provider: string;
  came: number;
  left: number;
}

const TALLIES: Question<ProvidersOptions> = {
  options: OPTIONS,
  answer: countProviders,
  columns: () => ['family', 'provider', 'came', 'left'],
};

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
      for await (const page of mergeLists<Tally>(shards, 'providers', { since, until } as object, () => []))
        for (const tally of page) add(tallies, tally);
      return rowsOf([...tallies.values()], options);
    },
  },
};

function countProviders(reader: Reader, options: ProvidersOptions & Paged): Tally[] {
  return reader.answerOnce(() => {
    const zones = zonesInScope(reader, options);
    if (!options.isShard) zonesWithNameservers(reader, options.zone, zones);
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

function rowsOf(tallies: Tally[], { limit = Number.POSITIVE_INFINITY }: ProvidersOptions): Provider[] {
  return tallies
    .map(({ provider, came, left }) => ({ provider, came, left, net: came - left }))
    .sort(byKey(({ net, provider }) => [-net, provider]))
    .slice(0, checkCount('--limit', limit));
}
