// Turns what the user named (files, folders, archives, streams) into a flat list of inputs.

import { type BigIntStats, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { refuseInput, ZoneloadError } from '../shared/errors.js';
import type { PassedOverFile } from '../shared/report.js';
import { besideDownloads } from './beside.js';
import { fileInput, firstBytes } from './file-input.js';
import { type Found, type Input, unreadable } from './input.js';
import { followed, ownFiles } from './own-files.js';
import { IS_DATABASE, isDatabase, isTar, isZip } from './sniff.js';
import { deviceInput, streamInput } from './stream-input.js';
import { watchStandardInput } from './watch.js';

const IS_OWN_FILE =
  'this is the file that --db names, or one of its side files. An input is not a SQLite database: are the arguments swapped? Use: zoneload ZONE-FILE --db DATABASE';

export interface ListOptions {
  /** Listing a tar archive reads all of it. */
  signal?: AbortSignal;
  onPassedOver?(file: PassedOverFile): void;
}

interface Walk extends ListOptions {
  isOwn(file: BigIntStats): boolean;
  /** The real paths of the folders being walked, so that a link back into one is not followed. */
  folders: string[];
}

/**
 * Folders are walked in name order, leaving out hidden files, databases, the side files of the database `db`, and what
 * lies beside downloads.
 */
export async function listInputs(
  given: readonly (string | AsyncIterable<Uint8Array | string>)[],
  db?: string,
  options: ListOptions = {},
): Promise<Input[]> {
  const walk: Walk = { ...options, isOwn: ownFiles(db), folders: [] };
  const inputs: Input[][] = [];
  for (const item of given) {
    if (item === '-') inputs.push([{ ...streamInput('stdin', () => process.stdin), watch: watchStandardInput }]);
    else if (typeof item !== 'string') inputs.push([streamInput('stream', () => item)]);
    else {
      const found = await expand(item, walk);
      const nothing = 'it has no files in it, or none that may be a zone or a list';
      inputs.push(found.length > 0 ? found : [unreadable(item, new ZoneloadError('input', nothing))]);
    }
  }
  return inputs.flat();
}

/** `neighbours` are the names in the folder where the path was found. One that the user named has none. */
async function expand(path: string, walk: Walk, neighbours?: Set<string>): Promise<Input[]> {
  try {
    const stats = statSync(path, { bigint: true });
    if (neighbours && walk.isOwn(stats)) return [];
    if (stats.isDirectory()) return await expandFolder(path, walk);
    if (!stats.isFile()) return neighbours ? [] : [deviceInput(path, stats)];
    if (walk.isOwn(stats)) refuseInput(IS_OWN_FILE);
    const input = fileInput(path, stats);
    if (neighbours && (await isPassedOver({ input, start: async () => firstBytes(path) }, neighbours, walk))) return [];
    const start = firstBytes(path);
    if (isDatabase(start)) return neighbours ? [] : refuseInput(IS_DATABASE);
    if (isZip(start)) return await sift(await (await import('./zip.js')).zipMembers(input, path), walk);
    if (isTar(start)) return await tarInputs(input, walk);
    return [input];
  } catch (error) {
    return [unreadable(path, error)];
  }
}

async function expandFolder(path: string, walk: Walk): Promise<Input[]> {
  const real = realpathSync.native(path);
  if (walk.folders.includes(real)) return [];
  const names = new Set(readdirSync(path).sort());
  const inner = { ...walk, folders: [...walk.folders, real] };
  // `join` would take `link/..` for the folder that holds the link.
  const folder = path.includes('..') && followed(join(path)) !== real ? real : path;
  const inputs: Input[][] = [];
  for (const name of names) if (name[0] !== '.') inputs.push(await expand(join(folder, name), inner, names));
  return inputs.flat();
}

export async function tarInputs(archive: Input, options: ListOptions): Promise<Input[]> {
  return sift(await (await import('./tar.js')).tarMembers(archive, options.signal), options);
}

/** An archive's only file is as good as named. */
async function sift(members: Found[], walk: ListOptions): Promise<Input[]> {
  const neighbours = new Set(members.map(({ input }) => input.member?.replace(/.*\//s, '') ?? ''));
  const inputs: Input[] = [];
  for (const member of members)
    if (members.length === 1 || !(await isPassedOver(member, neighbours, walk))) inputs.push(member.input);
  return inputs;
}

async function isPassedOver(found: Found, neighbours: Set<string>, walk: ListOptions): Promise<boolean> {
  const reason = await besideDownloads(found, neighbours);
  if (reason) walk.onPassedOver?.({ source: found.input.name, reason });
  return reason !== undefined;
}
