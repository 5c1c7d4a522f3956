// The files in a tar archive, gzipped or not. They are streamed, and nothing is unpacked to disk.
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { extract } from 'tar-stream';
import { refuseInput, ZoneloadError } from '../shared/errors.js';
import { gunzipped } from './decode.js';
import { brokenArchive, type Found, type Input, isHiddenMember, memberOf, startOf } from './input.js';
import { START_BYTES } from './sniff.js';
import { ByteSource } from './source.js';

const PIECE_BYTES = 1 << 20;
const BLOCK_BYTES = 512;
/** Each listed file takes memory until the run ends. */
const MAX_FILES = 50_000;
const TOO_MANY_FILES = 'the tar archive passes the limit of 50,000 files. Unpack it, and load its folders';
/** The first bytes of this many files are kept from the listing. Those of the rest are read again when needed. */
const MAX_KEPT_STARTS = 2_000;
const FILE_TYPES = ['file', 'contiguous-file'];
const OTHER_TYPES = ['directory', 'symlink', 'link', 'fifo', 'character-device', 'block-device'];

/**
 * Reads the archive through once, to list it. That also finds a cut or a wrong checksum, which shows only at its end,
 * before any member is loaded.
 */
export async function tarMembers(archive: Input, signal: AbortSignal | undefined): Promise<Found[]> {
  const cursor = new Cursor(archive);
  const members: Found[] = [];
  const source = await gunzipped(await archive.open(() => {}));
  const tar = extract();
  let total = 0;
  let end = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const piece of source.pieces(PIECE_BYTES)) {
      signal?.throwIfAborted();
      total += piece.length;
      yield piece;
    }
  }
  let failure: unknown;
  const feeding = pipeline(counted(), tar as unknown as Writable).catch((error) => (failure ??= error));
  try {
    for await (const entry of tar) {
      const { name, type, size = 0, byteOffset: offset } = entry.header as typeof entry.header & { byteOffset: number };
      const path = name.replace(/^(\.\/)+/, '');
      end = offset + size;
      if (![...FILE_TYPES, ...OTHER_TYPES].includes(type as string)) throw new Error(`${path} is no ordinary file`);
      if (!FILE_TYPES.includes(type as string) || isHiddenMember(path)) {
        entry.resume();
        continue;
      }
      if (members.length === MAX_FILES) refuseInput(TOO_MANY_FILES);
      const wanted = members.length < MAX_KEPT_STARTS ? START_BYTES : 0;
      let start = Buffer.alloc(0);
      for await (const piece of entry as AsyncIterable<Buffer>)
        if (start.length < wanted) start = Buffer.concat([start, piece.subarray(0, wanted - start.length)]);
      const input = cursor.member(path, offset, size);
      members.push({ input, start: async () => (wanted > 0 ? start : startOf(input)) });
    }
    await feeding;
    if (failure) throw failure;
    // tar-stream takes a cut between two members for the end, which is marked by blocks of zeros.
    if (total - end < BLOCK_BYTES) throw new Error('its end is missing');
    return inLoadingOrder(members);
  } catch (error) {
    throw error instanceof ZoneloadError ? error : brokenArchive('tar', failure ?? error);
  } finally {
    tar.destroy();
    await source.close();
  }
}

/**
 * Going back in gzip data means inflating it again, so members keep the archive's order. But those whose names differ
 * only in digits or folders may be days of one zone, and these come in the order of their paths.
 */
function inLoadingOrder(members: Found[]): Found[] {
  const turns = new Map<Found, number>();
  const seen = new Map<string, number>();
  const pathOf = ({ input }: Found): string => input.member as string;
  for (const member of members.toSorted((a, b) => Number(pathOf(a) > pathOf(b)) - Number(pathOf(a) < pathOf(b)))) {
    const series = pathOf(member).replace(/.*\/|\d+/gs, '');
    turns.set(member, seen.get(series) ?? 0);
    seen.set(series, (seen.get(series) ?? 0) + 1);
  }
  return members.toSorted((a, b) => (turns.get(a) as number) - (turns.get(b) as number));
}

/** One reading of the tar data, which the members take turns at. */
class Cursor {
  private source: ByteSource | undefined;
  private position = 0;
  private reading: Promise<unknown> = Promise.resolve();

  constructor(private readonly archive: Input) {}

  /** Made here, so that the input does not keep the first bytes that were read while listing. */
  member(path: string, offset: number, size: number): Input {
    const member = memberOf(this.archive, path);
    // An archive that was added to can have a path twice.
    const identity = `${member.identity}:${offset}`;
    return { ...member, identity, size, open: (count) => this.open(offset, size, count), release: () => this.close() };
  }

  private async open(offset: number, size: number, count: (bytes: number) => void): Promise<ByteSource> {
    await this.reading;
    if (offset < this.position) await this.close();
    this.source ??= await gunzipped(await this.archive.open(() => {}));
    const { source } = this;
    let at = offset;
    let closed = false;
    const read = async (target: Buffer): Promise<number> => {
      if (closed || at === offset + size) return 0;
      await source.skip(at - this.position);
      const length = await source.read(target.subarray(0, offset + size - at));
      if (length === 0) throw brokenArchive('tar', new Error('its end is missing'));
      this.position = at += length;
      count(length);
      return length;
    };
    const fill = (target: Buffer): Promise<number> => {
      const length = read(target);
      this.reading = length.catch(() => this.close());
      return length;
    };
    const close = async (): Promise<void> => {
      closed = true;
    };
    return new ByteSource({ fill, close });
  }

  async close(): Promise<void> {
    const { source } = this;
    this.source = undefined;
    this.position = 0;
    await source?.close();
  }
}
