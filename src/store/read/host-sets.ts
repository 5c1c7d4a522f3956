// Finds the sets of nameservers that have a host at or below a name. No index serves that, so every host is read.
import { scratchKernel } from '../../wasm/kernel.js';
import { cellCount, childAt, LEAF, MAX_LEVELS, readPage } from '../format/btree.js';
import { PAGE_SIZE } from '../format/schema.js';
import { lastSetId } from './nameservers.js';
import type { Reader } from './reader.js';
import { type Tree, treeOf } from './tree.js';

/** SQL reads the hosts of this many sets in the time that WebAssembly takes to start. */
const FEW_SETS = 2000;

/** Their ids, each once. */
export function setsWithHost(reader: Reader, name: string): number[] {
  const tree = lastSetId(reader) > FEW_SETS ? treeOf(reader, 'zl_host_sets') : undefined;
  if (tree) return setsInPages(tree, name);
  const sql = "SELECT DISTINCT set_id FROM zl_host_sets WHERE host = @name OR substr(host, -@length) = '.' || @name";
  return reader.column(sql, { name, length: name.length + 1 });
}

function setsInPages({ fd, root }: Tree, name: string): number[] {
  const kernel = scratchKernel();
  const [address, out, text] = [kernel.reserve(PAGE_SIZE), kernel.reserve(PAGE_SIZE), kernel.put(Buffer.from(name))];
  const page = kernel.bytes.subarray(address, address + PAGE_SIZE);
  const ids = new Set<number>();
  const visit = (number: number, level: number): void => {
    if (level === MAX_LEVELS) throw new Error(`page ${number} is corrupt`);
    const cells = cellCount(readPage(fd, number, page));
    const count = kernel.exports.findSets(address, PAGE_SIZE, cells, text, name.length, out);
    if (count > 0) for (const id of kernel.takeWords(out, count)) ids.add(id);
    if (page[0] === LEAF) return;
    for (const child of Array.from({ length: cells + 1 }, (_, cell) => childAt(page, cell))) visit(child, level + 1);
  };
  visit(root, 0);
  return [...ids];
}
