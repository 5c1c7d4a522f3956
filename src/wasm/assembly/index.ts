// The hot loops, in AssemblyScript. Nothing here allocates: callers own the memory.
// Loops read and write up to 64 bytes past the data that they are given, so every region is padded.
export { hashText } from './bytes';
export {
  boundComparing,
  compareCells,
  compared,
  differing,
  firstCellAfter,
  lacking,
  limitLength,
  limitName,
  startComparing,
} from './compare';
export { addDigests, digestCount, findDigests, resizeDigests, touched } from './digest-table';
export { areEntriesFull, beginRecord, endRecord, takeEntries } from './entries';
export { foundCount, foundText, judgeFound, keepFound, startFinding } from './found';
export { writeKeys, writeNames, writePairs } from './json';
export { sortedKeys, sortKeys } from './keys';
export * from './layout';
export { fillLeaf, setRows } from './leaf';
export { addName, ascending, closeOutput, isFull, oneLastLabel, openOutput } from './output';
export { lastTtl, setRecords } from './record';
export { configure, lines, names, owner, ownerLength, records, scanList, scanZone, setOrigin, setOwner } from './scan';
export { cellsBefore, findAsOf, findInCells, findSets, findStates, findText } from './search';
export { listDigests, listHosts } from './set-rows';
export { addHost, setCount } from './sets';
export { setLabelTest, setWindows } from './sieve';
export { gather, repeats, sortByInsertion, sortByName } from './sort';
