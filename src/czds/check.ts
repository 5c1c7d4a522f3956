// Decides whether a downloaded file is whole, and is the zone that was asked for.
import { readFileSync } from 'node:fs';
import { gunzipSync, type Zlib } from 'node:zlib';
import { Transient } from '../download/retry.js';
import { decode } from '../input/decode.js';
import { fileInput, firstBytes } from '../input/file-input.js';
import { inflate, isGzip } from '../input/gzip.js';
import { refuseNonText, unpackedStart } from '../input/sniff.js';
import type { ByteSource } from '../input/source.js';
import { planFor } from '../load/planning.js';
import { makePlan } from '../parse/plan.js';
import { orUndefined, ZoneloadError } from '../shared/errors.js';
import { stopped } from '../shared/waiting.js';
import { pageForFile } from './replies.js';

/** Most zones are so small that setting up a stream would cost more than inflating them. */
const SMALL_BYTES = 1 << 17;
const SMALL_INFLATED = 1 << 22;
const PIECE_BYTES = 1 << 20;
const START_BYTES = 4096;

/** Throws a Transient if the file is not whole gzip data, and a ZoneloadError if that holds anything but the zone. */
export async function checkZoneFile(path: string, size: number, zone: string, signal?: AbortSignal): Promise<void> {
  if (size <= SMALL_BYTES && isPlainlyRight(readFileSync(path), zone)) return;
  try {
    await reading(path, (raw) => inflateAll(raw, signal));
  } catch (error) {
    if (!(error instanceof ZoneloadError) || error.code !== 'input' || error instanceof Transient) throw error;
    // The first sentence is the cause. The advice after it is for someone who downloads by hand.
    throw new Transient(error.message.split('. ')[0]);
  }
  const { soa } = await reading(path, async (raw) => {
    const text = await decode(raw, path, undefined);
    return planFor(text, {}).finally(() => text.close());
  });
  if (!soa || soa.onlyAtEnd)
    throw new ZoneloadError('input', 'the download does not begin as a zone does, with an SOA');
  if (soa.owner !== zone) throw new ZoneloadError('input', `the download holds another zone, ${soa.owner}`);
}

/** Looks only at the first few kilobytes. False if they leave any doubt. */
export function beginsAsZone(path: string, zone: string): boolean {
  const start = orUndefined(() => firstBytes(path));
  return start !== undefined && isGzip(start) && beginsWithSoa(unpackedStart(start), zone);
}

/** Whether all of it inflates, to text that begins with the zone's SOA. */
function isPlainlyRight(packed: Buffer, zone: string): boolean {
  const options = { info: true, maxOutputLength: SMALL_INFLATED };
  const inflated = orUndefined(() => gunzipSync(packed, options) as unknown as { buffer: Buffer; engine: Zlib });
  return inflated?.engine.bytesWritten === packed.length && beginsWithSoa(inflated.buffer, zone);
}

function beginsWithSoa(text: Buffer, zone: string): boolean {
  const lines = text.subarray(0, text.lastIndexOf('\n', START_BYTES) + 1);
  const soa = orUndefined(() => {
    refuseNonText(lines);
    return makePlan(lines, true, {})?.soa;
  });
  return soa?.owner === zone && !soa.onlyAtEnd;
}

async function inflateAll(raw: ByteSource, signal: AbortSignal | undefined): Promise<void> {
  const start = await raw.peek(4096);
  if (!isGzip(start)) {
    if (/^\s*</.test(start.toString('latin1'))) throw pageForFile();
    refuseNonText(start);
    throw new ZoneloadError('input', 'the download is not gzip data');
  }
  const text = inflate(raw);
  const scrap = Buffer.allocUnsafeSlow(PIECE_BYTES);
  try {
    while ((await text.read(scrap)) > 0) if (signal?.aborted) throw stopped();
  } finally {
    await text.close();
  }
}

async function reading<Result>(path: string, work: (raw: ByteSource) => Promise<Result>): Promise<Result> {
  const raw = await fileInput(path).open(() => {});
  return work(raw).finally(() => raw.close());
}
