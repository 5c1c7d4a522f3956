// The `next` of the server's pages. A thousand zones' versions would not fit in a URL, so it has the last load that the
// first page saw, from which they can be found again, and a digest that shows whether they still are the same.
import { createHash } from 'node:crypto';
import type { Question } from '../query/question.js';
import { newestDay, zonesInScope } from '../query/scope.js';
import type { AsOf, Scope, Span } from '../query/types.js';
import { codeOf, ZoneloadError } from '../shared/errors.js';
import { databaseId } from '../store/read/events.js';
import { dateOfLoad } from '../store/read/loads.js';
import { logHead } from '../store/read/log.js';
import { repairedMeanwhile, type ZoneVersion } from '../store/read/past.js';
import type { Reader } from '../store/read/reader.js';
import { prunedBefore, zoneLoads } from '../store/read/timeline.js';
import { tryZoneName } from '../zone/name.js';
import type { Page, PageWanted } from './answer.js';
import { type PageStart, type State, takePage } from './paging.js';

type Options = Scope & AsOf & Span;

interface Mark extends PageStart {
  lastLoad?: number;
  digest?: string;
  /** What `latest` meant. */
  since?: string;
  /** An older server counted rows, in a database that had to stay just as it was. Its marks have this. */
  version?: string;
}

export function pageAfterMark(reader: Reader, question: Question, options: Options, wanted: PageWanted): Page {
  const { size, next } = wanted;
  const { after, skip, ...before } = next === undefined ? ({} as Mark) : readMark(next, question.key?.(options));
  const { state, mark } = reader.answerOnce(() => stateOf(reader, options, before));
  const asked = { ...options, ...state, since: mark.since ?? options.since, after, skip };
  const page = takePage(reader, question, asked, { rows: size });
  if (mark.version !== undefined) reader.answerOnce(() => stateOf(reader, options, mark));
  const following = page.next && Buffer.from(JSON.stringify({ ...page.next, ...mark })).toString('base64url');
  return { rows: page.rows, next: following ?? null };
}

/** Throws if the state that the mark names is gone. */
function stateOf(reader: Reader, options: Options, before: Mark): { state: State; mark: Mark } {
  const stale = (): ZoneloadError => repairedMeanwhile(options.zone ?? 'its zones');
  if (before.version !== undefined) {
    if (before.version !== logHead(reader).version) throw stale();
    return { state: {}, mark: before };
  }
  // Whether a zone that is not loaded is an error is left to the question: `status` may know why it is not.
  if (options.zone !== undefined && before.digest === undefined && !reader.zone(tryZoneName(options.zone) ?? ''))
    return { state: {}, mark: before };
  let versions: ZoneVersion[];
  try {
    versions = versionsUpTo(reader, options, before.lastLoad ?? Number.POSITIVE_INFINITY);
  } catch (error) {
    throw before.digest !== undefined && codeOf(error) === 'query' ? stale() : error;
  }
  const state = { versions, pruned: prunedBefore(reader) };
  const lastLoad = versions.reduce((last, [, load]) => Math.max(last, load), 0);
  const facts = JSON.stringify([databaseId(reader), dateOfLoad(reader, lastLoad), state]);
  const digest = createHash('sha256').update(facts).digest('base64url').slice(0, 12);
  if (digest !== (before.digest ?? digest)) throw stale();
  const since = options.since === 'latest' ? (before.since ?? newestDay(reader)) : undefined;
  return { state, mark: { lastLoad, digest, since } };
}

function versionsUpTo(reader: Reader, { zone, asOf }: Options, lastLoad: number): ZoneVersion[] {
  return zonesInScope(reader, { zone, asOf }).flatMap((view): ZoneVersion[] => {
    const load =
      view.load_id <= lastLoad ? view : zoneLoads(reader, view).findLast(({ load_id }) => load_id <= lastLoad);
    return load ? [[view.name, load.load_id]] : [];
  });
}

function readMark(next: string, key: string[] | undefined): Mark {
  try {
    const mark = JSON.parse(Buffer.from(next, 'base64url').toString());
    const { after, skip = 0, lastLoad = after?.lastLoad, digest, since, version } = mark;
    const hasKey = after && key?.every((column) => ['string', 'number'].includes(typeof after[column]));
    const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
    if ((after === undefined ? skip > 0 : hasKey) && isCount(skip) && isCount(lastLoad ?? 0))
      return { after, skip, lastLoad, digest, since, version };
  } catch {
    // It is refused below.
  }
  throw new ZoneloadError('usage', '"next" must be the one that the page before gave');
}
