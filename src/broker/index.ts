export { discardJobs, listJobs, retryJobs } from './jobs/inspect.js';
export { submit } from './jobs/submit.js';
export { publish } from './publish/publish.js';
export { openShards } from './shard-queries/open.js';
export type * from './types.js';
export { runWorker } from './worker/worker.js';
