// What an asker and a worker say to each other. A worker remembers nothing between requests: the asker first sends
// `describe` to learn each zone's last load, and sends those back as `pins`, so all pages are of one state
// whatever is loaded. The other requests are declared with their questions.
import type { Failure } from '../../shared/errors.js';

export const VERSION = 1;
/** Of a request or a page. Some hosted brokers take no message over 512 KiB. */
export const MAX_MESSAGE_BYTES = 500_000;
export const MAX_SECONDS = 300;

export const questionQueue = (shard: string): string => `zoneload.questions.v${VERSION}.${shard}`;

export interface Request {
  version: typeof VERSION;
  method: string;
  options: Record<string, unknown>;
  /** How long the asker will wait. */
  seconds: number;
}

export type Reply = { type: 'answer'; answer: unknown } | { type: 'failure'; failure: Failure } | { type: 'late' };
