import { readSync } from 'node:fs';
import { HEADER_SIZE } from '../format/btree.js';
import { PAGE_SIZE } from '../format/schema.js';
import type { Reader } from './reader.js';

/** Where a table's pages can be read, for as long as the file is not written to. */
export interface Tree {
  fd: number;
  root: number;
}

/** Undefined unless the file alone is the whole database (it is not in WAL mode), in the page layout that we know. */
export function treeOf(reader: Reader, table: string): Tree | undefined {
  const fd = reader.file();
  if (fd === undefined) return undefined;
  const header = Buffer.alloc(HEADER_SIZE);
  readSync(fd, header, 0, HEADER_SIZE, 0);
  if (header.readUInt16BE(16) !== PAGE_SIZE || header[18] !== 1 || header[20] !== 0) return undefined;
  return { fd, root: reader.value('SELECT rootpage FROM sqlite_schema WHERE name = ?', table) };
}
