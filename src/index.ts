// The library's whole public surface. What is exported here keeps working in every later release.

export * from './broker/index.js';
export * from './czds/index.js';
export * from './feed/index.js';
export { load } from './load/load.js';
export type * from './load/types.js';
export * from './query/index.js';
export * from './repair/repair.js';
export * from './serve/index.js';
export type { StrategyName } from './shared/defaults.js';
export type { ErrorCode } from './shared/error-code.js';
export { ZoneloadError } from './shared/errors.js';
export type * from './shared/report.js';
export type { PruneReport, RemoveReport, RepairReport, UndoneZone, UndoReport } from './store/erase/types.js';
