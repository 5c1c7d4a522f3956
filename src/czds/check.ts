// Decides whether a downloaded file is whole, and is the zone that was asked for.
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { constants, gunzipSync } from 'node:zlib';
import { Transient } from '../download/retry.js';
import { decode } from '../input/decode.js';
import { fileInput } from '../input/file-input.js';
import { inflate, isGzip } from '../input/gzip.js';
import { refuseNonText } from '../input/sniff.js';
import { ByteSource } from '../input/source.js';
import { planFor } from '../load/planning.js';
import { ZoneloadError } from '../shared/errors.js';
import { stopped } from '../shared/waiting.js';
import { pageForFile } from './replies.js';

/** Most zones are so small that setting up a stream would cost more than inflating them. */
const SMALL_BYTES = 1 << 17;
const SMALL_INFLATED = 1 << 22;
const PIECE_BYTES = 1 << 20;
const START_BYTES = 1 << 13;

/** Throws a Transient if the file is not whole gzip data, and a ZoneloadError if that holds anything but the zone. */
export async function checkZoneFile(path: string, size: number, zone: string, signal?: AbortSignal): Promise<void> {
  if (size <= SMALL_BYTES && isPlainlyRight(readFileSync(path), zone)) return;
  try {
    await reading(path, (raw) => inflateAll(raw, signal));
  } catch (error) {
    if (!(error instanceof ZoneloadError) || error.code !== 'input' || error instanceof Transient) throw error;
    // Their own advice, to download the file again, is what happens next.
    if (error.reason === 'gzip-truncated') throw new Transient('the gzip data is truncated');
    throw new Transient(error.reason === 'gzip-corrupt' ? 'the gzip data is corrupt' : error.message);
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
export async function beginsAsZone(path: string, zone: string): Promise<boolean> {
  try {
    const start = await reading(path, async (raw) => (await raw.peek(START_BYTES)).subarray(0, START_BYTES));
    const text = gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
    const lines = text.subarray(0, text.lastIndexOf('\n') + 1);
    const { soa } = await planFor(
      ByteSource.from(Readable.from([lines]), async () => {}),
      {},
    );
    return soa?.owner === zone && !soa.onlyAtEnd;
  } catch {
    return false;
  }
}

/** Whether all of it inflates, to text that starts with the zone's SOA as the service writes it. */
function isPlainlyRight(packed: Buffer, zone: string): boolean {
  try {
    const options = { info: true, maxOutputLength: SMALL_INFLATED };
    const { buffer, engine } = gunzipSync(packed, options) as unknown as {
      buffer: Buffer;
      engine: { bytesWritten: number };
    };
    const owner = /^(\S+)\.[ \t]+\d+[ \t]+in[ \t]+soa([ \t]+\S+){2}([ \t]+\d+){5}\n/i.exec(
      buffer.toString('latin1', 0, 1024),
    )?.[1];
    return engine.bytesWritten === packed.length && owner?.toLowerCase() === zone;
  } catch {
    return false;
  }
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
