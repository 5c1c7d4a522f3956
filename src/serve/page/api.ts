// Asks the server, with the token if there is one.
import { address } from './dom.js';
import { withValues } from './query.js';

const TOKEN_KEY = 'zoneload-token';

export class ApiError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export interface List<Row> {
  rows: Row[];
  next: string | null;
}

/** As much of /health as the page reads. Only a relay has `broker`. */
export interface Health {
  latest_day?: string | null;
  problems?: number;
  broker?: object;
}

/** It is kept for this tab only. */
export const token = {
  get: (): string | null => sessionStorage.getItem(TOKEN_KEY),
  set: (value: string): void => sessionStorage.setItem(TOKEN_KEY, value),
};

/** Throws ApiError, unless the status is a success or `tolerated`. The window is told `unauthorized` if a token is needed. */
export async function request(url: string, tolerated?: number): Promise<Response> {
  const headers: HeadersInit = token.get() ? { Authorization: `Bearer ${token.get()}` } : {};
  const response = await fetch(url, { headers }).catch(() => {
    throw new ApiError('offline', 'the server does not answer. Is it still running?');
  });
  if (response.ok || response.status === tolerated) return response;
  if (response.status === 401) dispatchEvent(new Event('unauthorized'));
  const { error } = await response.json().catch(() => ({}));
  throw new ApiError(error?.code ?? 'http', error?.message ?? `the server answered with status ${response.status}`);
}

export async function readHealth(): Promise<Health> {
  return (await request('health', 503)).json();
}

export async function ask<Answer>(url: string): Promise<Answer> {
  return (await request(`api/${url}`)).json();
}

/** Every page of a list that is known to be short. */
export async function askAll<Row>(question: string, query: URLSearchParams): Promise<Row[]> {
  const rows: Row[] = [];
  let next: string | null = null;
  do {
    const page: List<Row> = await ask(address(question, withValues(query, { limit: '1000', next })));
    rows.push(...page.rows);
    next = page.next;
  } while (next);
  return rows;
}

export function openSocket(): WebSocket {
  const url = new URL('ws', location.href);
  url.protocol = url.protocol.replace('http', 'ws');
  const base64 = btoa(token.get() ?? '');
  const encoded = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return new WebSocket(url, encoded ? ['zoneload', `bearer.${encoded}`] : []);
}
