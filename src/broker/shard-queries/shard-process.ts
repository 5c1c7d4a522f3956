// Answers a shard's part of each question.
import { NAME_FILTERS } from '../../query/filter/filters.js';
import { type Description, MAX_ROWS, type ShardPage } from '../../query/merge.js';
import { questionNamed } from '../../query/question.js';
import { newestDay, zonesAsOf } from '../../query/scope.js';
import type { LookupOptions } from '../../query/types.js';
import { answerCalls } from '../../query-pool/answer.js';
import { atState, takePage } from '../../query-pool/paging.js';
import { versionOf, type ZoneVersion } from '../../store/read/past.js';
import type { Reader } from '../../store/read/reader.js';
import { prunedBefore } from '../../store/read/timeline.js';
import { tryZoneName } from '../../zone/name.js';
import { MAX_MESSAGE_BYTES } from './protocol.js';
import { REQUESTS } from './requests.js';

/** A page comes well before the asker gives up. */
const PAGE = { rows: MAX_ROWS, bytes: MAX_MESSAGE_BYTES - 10_000, milliseconds: 1000 };

answerCalls((reader, { method, options: { pins, ...given } }) => {
  if (method === 'describe') return reader.answerOnce(() => describe(reader, given));
  const question = questionNamed(REQUESTS, method);
  const options = { ...given, versions: pins as ZoneVersion[], isShard: true };
  if (!question.columns) return atState(reader, given, () => question.answer(reader, options));
  const { rows, next } = takePage(reader, question, options as object, PAGE);
  return { rows, more: next !== undefined, next } satisfies ShardPage<unknown>;
});

function describe(reader: Reader, { zone, asOf }: LookupOptions): Description {
  const shard = {
    pruned: prunedBefore(reader),
    latestDay: newestDay(reader) ?? null,
    filters: Object.keys(NAME_FILTERS),
  };
  if (zone !== undefined && !reader.zone(tryZoneName(zone) ?? ''))
    return { ...shard, pins: [], keepsNameservers: false, hasZone: false };
  const { zones, firstDay } = asOf === undefined ? { zones: reader.zones(zone) } : zonesAsOf(reader, zone, asOf);
  const keepsNameservers = zones.some((each) => each.nameservers);
  return { ...shard, pins: zones.map(versionOf), keepsNameservers, hasZone: true, firstDay };
}
