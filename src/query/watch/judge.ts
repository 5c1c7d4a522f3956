// From names to their matches, and from those to rows.
import { checkOption } from '../../shared/options.js';
import { checkCount } from '../../store/read/reader.js';
import { firstLabelLength, ROOT } from '../../zone/name.js';
import { BrandFinder } from '../imitation/brand-finder.js';
import { readBrands } from '../imitation/brands.js';
import { leastOf, limited } from '../rows.js';
import type { BrandMatch, Sighting } from './types.js';

type Match = Required<Omit<BrandMatch, 'domain'>>;

export type Judge = (domain: string, zone: string) => readonly Match[];

/** A name with all its matches, in place of a row for each. */
export type Judged<Row extends BrandMatch> = Omit<Row, keyof Match> & { matches: readonly Match[] };

const MIN_SCORE = { help: '', value: 'n', range: [0, 100], default: 50 } as const;
const NONE: readonly Match[] = [];

export function judgeFor(brands: string | Iterable<string>, minScore: number | undefined): Judge {
  const finder = new BrandFinder(readBrands(brands), checkOption('minScore', MIN_SCORE, minScore) as number);
  return (domain, zone) => {
    const matches = finder.find(ownPart(domain, zone));
    return matches.length === 0 ? NONE : matches.map((match) => ({ ...match, brand: match.brand.written }));
  };
}

/** A row for each match. With `rank` the best come first, and otherwise there is no score. */
export function* sightingsOf<Row extends BrandMatch>(
  names: Iterable<Judged<Row>>,
  { rank, limit, wanted }: { rank?: boolean; limit?: number; wanted?: number },
): Generator<Row> {
  function* rows(): Generator<Row> {
    for (const { matches, ...name } of names) {
      // The fields of a row are in the order of its columns.
      const { date, zone, domain } = name as Partial<Sighting>;
      const head = zone === undefined ? { domain } : { date, zone, domain };
      for (const { brand, kind, score } of matches)
        yield { ...head, brand, kind, ...name, ...(rank && { score }) } as unknown as Row;
    }
  }
  const most = Math.min(checkCount('--limit', limit ?? Infinity), wanted ?? Infinity);
  yield* rank ? leastOf(rows(), (a, b) => Number(b.score) - Number(a.score), most) : limited(rows(), limit);
}

/** What the name's holder chose: every name of the zone .bank has "bank" in it. */
function ownPart(domain: string, zone: string): string {
  if (zone === ROOT) return domain;
  return domain.slice(0, domain === zone ? firstLabelLength(domain) : -zone.length - 1);
}
