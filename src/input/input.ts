import { causeOf, codeOf, messageOf, ZoneloadError } from '../shared/errors.js';
import { START_BYTES } from './sniff.js';
import type { ByteSource } from './source.js';

/** One file, member of an archive or stream, which becomes one load. */
export interface Input {
  name: string;
  /** For a member of an archive: its path in there, with which `name` ends. */
  member?: string;
  /** Where `$INCLUDE` looks for its files. */
  directory: string;
  /** The bytes that `open` will count, if known. */
  size: number | null;
  /** Changes whenever the content may have. Null for an input that can be read only once. */
  identity: string | null;
  /** `count` is told of the bytes as they are read. */
  open(count: (bytes: number) => void): Promise<ByteSource>;
  /** Starts to watch the file that the bytes come from, if there is one. Call it before `open`. */
  watch?(): FileWatch;
  /** Frees what the members of an archive share, once the run is over. */
  release?(): Promise<void>;
  /** The day that its name gives, under `--date from-name`. */
  date?: string;
  /** The one zone that it may write. */
  onlyZone?: string;
  /** Why it cannot be opened, if that is known already. */
  problem?: unknown;
}

export interface FileWatch {
  /** How the file has changed since it was listed, such as "grew". */
  change(): string | undefined;
  close(): void;
}

/** An input that was found in a folder or an archive, and so may be no zone or list at all. */
export interface Found {
  input: Input;
  /** Its first bytes, as they are stored. */
  start(): Promise<Buffer>;
}

/** An error of the file system is the input's own. Any other stays as it is. */
export function asInputError(error: unknown): unknown {
  return /^E[A-Z]+$/.test(codeOf(error)) ? new ZoneloadError('input', causeOf(error)) : error;
}

export function brokenArchive(kind: 'tar' | 'zip', error: unknown): ZoneloadError {
  if (error instanceof ZoneloadError) return error;
  const cause = messageOf(error).replace(/\.( .*)?$/s, '');
  return new ZoneloadError('input', `the ${kind} archive is truncated, corrupt or of an unusual kind (${cause})`);
}

export function unreadable(name: string, error: unknown): Input {
  const problem = asInputError(error);
  return { name, directory: '.', size: 0, identity: null, open: () => Promise.reject(problem), problem };
}

/** What a member of an archive takes from the archive. */
export function memberOf(archive: Input, member: string): Omit<Input, 'size' | 'open'> {
  const { name, directory, identity, watch, onlyZone } = archive;
  const inner = { name: `${name}:${member}`, identity: identity && `${identity}:${member}` };
  return { ...inner, member, directory, watch, onlyZone };
}

/** The first bytes of a member. One that cannot be read has none, and says so when it is loaded. */
export async function startOf(member: Input): Promise<Buffer> {
  try {
    const source = await member.open(() => {});
    return await source.peek(START_BYTES).finally(() => source.close());
  } catch {
    return Buffer.alloc(0);
  }
}

/** Hidden files, and the resource forks that macOS adds to archives. */
export function isHiddenMember(path: string): boolean {
  return /(^|\/)(\.[^./]|__MACOSX\/)/.test(path);
}
