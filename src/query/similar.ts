import { inBatches } from '../shared/batches.js';
import { wrongUsage } from '../shared/options.js';
import { toUnicode } from '../shared/text.js';
import { namesOf } from '../store/read/name-page.js';
import type { ZoneView } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { scanZones } from '../store/read/scan.js';
import { firstLabelLength, hasDot, isWithin, parentOf, ROOT, tryName } from '../zone/name.js';
import { imitationFinder, lookAlikes } from './imitation/look-alikes.js';
import { NameFinder, readAskedName } from './name-finder.js';
import { NAMES, oneOrMany, SCOPE } from './options.js';
import type { Paged, Question } from './question.js';
import { zonesInScope } from './scope.js';
import type { LookAlike, NamedLookAlike, Scope } from './types.js';

/** This many names share one reading of the international names. */
const BATCH = 10_000;

interface Original {
  /** As it was asked. */
  name: string;
  domain: string;
  label: string;
  /** Where the label is varied. */
  suffixes: string[];
}

type Options = Scope & Paged;

const COLUMNS = ['domain', 'kind', 'zone', 'first_seen'];

export const SIMILAR: Question<Options & { name: string }> = {
  options: { name: { type: 'text', required: true, label: 'Name', help: 'a domain, or a bare label' }, ...SCOPE },
  argument: 'name',
  *answer(reader, options) {
    for (const { name: _, ...row } of similarToEach(reader, [options.name], options)) yield row;
  },
  columns: () => COLUMNS,
  plain: () => ['domain'],
  scans: true,
};

export const SIMILAR_TO_EACH: Question<Options & { names: string | Iterable<string> }> = {
  options: { ...NAMES, ...SCOPE },
  argument: 'names',
  answer: (reader, options) => similarToEach(reader, oneOrMany(options.names), options),
  columns: () => [...COLUMNS, 'name'],
  plain: () => ['domain'],
  route: false,
};

/** Varies each first label (after any `www`), and looks the candidates up. Only `xn--` names are scanned. */
function similarToEach(reader: Reader, names: Iterable<string>, options: Options): Generator<NamedLookAlike> {
  return reader.answer(function* () {
    const zones = zonesInScope(reader, options);
    const finder = new NameFinder(reader, zones);
    // A bare label is varied in the largest zone.
    const largest = zones.toSorted((a, b) => b.domains - a.domains)[0]?.name ?? ROOT;
    for (const batch of inBatches(names, BATCH)) {
      const originals = batch.map((name) => readOriginal(name, largest, options.zone !== undefined));
      const international = findInternational(reader, zones, originals);
      for (const original of originals) {
        const kinds = candidatesFor(original, zones, international.get(original.label) ?? []);
        for (const found of finder.lookUp([...kinds.keys()])) {
          if (found.status !== 'present') continue;
          const { zone, first_seen } = found as { zone: string; first_seen: string };
          const kind = kinds.get(found.name) as LookAlike['kind'];
          yield { name: original.name, domain: found.name, kind, zone, first_seen };
        }
      }
    }
  }, options.limit);
}

function readOriginal(name: string, largest: string, alsoThere: boolean): Original {
  const asked = readAskedName(name).domain;
  if (asked === undefined || asked === ROOT) wrongUsage(`"${name}" is not a domain name`);
  const domain = asked.startsWith('www.') && hasDot(parentOf(asked)) ? parentOf(asked) : asked;
  const suffixes = [...new Set([hasDot(domain) ? parentOf(domain) : largest, ...(alsoThere ? [largest] : [])])];
  return { name, domain, label: domain.slice(0, firstLabelLength(domain)), suffixes };
}

/** From each original's label to the stored `xn--` labels that pass for it. */
function findInternational(reader: Reader, zones: ZoneView[], originals: Original[]): Map<string, string[]> {
  const suffixes = [...new Set(originals.flatMap((original) => original.suffixes))];
  const holding = zones.filter((zone) => suffixes.some((suffix) => isWithin(suffix, zone.name)));
  const imitated = imitationFinder(originals.map(({ label }) => label));
  const found = new Map<string, string[]>();
  for (const page of scanZones(reader, holding, { prefix: 'xn--', numbers: 'none' })) {
    for (const name of namesOf(page)) {
      const label = name.slice(0, firstLabelLength(name));
      for (const original of imitated(label)) if (!found.get(original)?.push(label)) found.set(original, [label]);
    }
  }
  return found;
}

function candidatesFor(original: Original, zones: ZoneView[], international: string[]): Map<string, LookAlike['kind']> {
  const { domain, label, suffixes } = original;
  const kinds = new Map<string, LookAlike['kind']>();
  const propose = (candidate: string | undefined, suffix: string, kind: LookAlike['kind']): void => {
    const full = suffix === ROOT ? candidate : candidate && `${candidate}.${suffix}`;
    if (full && full !== domain && !kinds.has(full)) kinds.set(full, kind);
  };
  for (const zone of zones) propose(label, zone.name, 'other-zone');
  for (const [candidate, kind] of lookAlikes(toUnicode(label))) {
    for (const suffix of suffixes) propose(tryName(candidate), suffix, kind);
  }
  for (const candidate of international) for (const suffix of suffixes) propose(candidate, suffix, 'homoglyph');
  return kinds;
}
