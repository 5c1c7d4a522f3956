import type { ServerResponse } from 'node:http';
import type { Client, Follower } from './socket/client.js';

export interface Health {
  /** Anything but `ok` is sent with the HTTP status 503. */
  status: 'ok' | 'unavailable';
  [detail: string]: unknown;
}

/** What is behind a server: a database, or a broker. */
export interface Backend {
  /** Whether `after` and `since` can be asked for. */
  replays: boolean;
  follow(client: Client): Follower;
  health(): Promise<Health>;
  /** Answers `/api/NAME`. */
  answer(name: string, parameters: URLSearchParams, response: ServerResponse): Promise<void>;
  close(): Promise<void>;
}
