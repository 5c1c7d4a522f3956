import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { refuseInput } from '../shared/errors.js';
import { shellWord } from '../shared/text.js';
import { brokenArchive, type Found, type Input, isHiddenMember, memberOf, startOf } from './input.js';
import { ByteSource } from './source.js';

const DEFLATE64 = 9;

/** An input for each file in a zip archive, in the order of their names. */
export async function zipMembers(archive: Input, path: string): Promise<Found[]> {
  const entries: Entry[] = [];
  await withArchive(path, async (zip) => {
    for await (const entry of zip.eachEntry()) entries.push(entry);
  });
  if (entries.some((entry) => entry.fileName === '[Content_Types].xml' || entry.fileName === 'mimetype'))
    refuseInput('this is a spreadsheet or an office document. Save it as CSV first');
  const files = entries.filter((entry) => !entry.fileName.endsWith('/') && !isHiddenMember(entry.fileName));
  if (files.length === 0) refuseInput('the zip archive has no files in it');
  return files
    .sort((a, b) => (a.fileName < b.fileName ? -1 : 1))
    .map((entry) => {
      const open: Input['open'] = (count) => openEntry(path, entry, count);
      const input = { ...memberOf(archive, entry.fileName), size: entry.uncompressedSize, open };
      return { input, start: () => startOf(input) };
    });
}

/** A stream that `use` has opened can still be read afterwards. */
async function withArchive<Result>(path: string, use: (zip: ZipFile) => Promise<Result>): Promise<Result> {
  try {
    const zip = await yauzl.openPromise(path, { autoClose: false });
    return await use(zip).finally(() => zip.close());
  } catch (error) {
    throw brokenArchive('zip', error);
  }
}

async function openEntry(path: string, entry: Entry, count: (bytes: number) => void): Promise<ByteSource> {
  if (entry.isEncrypted()) refuseInput('the zip archive is encrypted. Unpack it first');
  if (entry.compressionMethod !== 0 && entry.compressionMethod !== 8) refuseMethod(path, entry);
  const stream = await withArchive(path, (zip) => zip.openReadStreamPromise(entry));
  async function* checked(): AsyncGenerator<Buffer> {
    let checksum = 0;
    try {
      for await (const piece of stream) {
        checksum = crc32(piece, checksum);
        count(piece.length);
        yield piece;
      }
      if (checksum !== entry.crc32) throw new Error('wrong checksum');
    } catch (error) {
      throw brokenArchive('zip', error);
    }
  }
  return ByteSource.from(checked(), async () => void stream.destroy());
}

/** Windows packs files of over 2 GB with Deflate64, which zlib cannot read. */
function refuseMethod(path: string, { compressionMethod, fileName }: Entry): void {
  const [method, command] =
    compressionMethod === DEFLATE64
      ? ['Deflate64', `unzip -p ${shellWord(path)} ${shellWord(fileName.replace(/[[*?]/g, '[$&]'))}`]
      : [`compression method ${compressionMethod}`, `7z x -so ${shellWord(path)} ${shellWord(fileName)}`];
  refuseInput(`the zip archive uses ${method}. Load it through a pipe: ${command} | zoneload -`);
}
