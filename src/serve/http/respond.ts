// What clients are sent: JSON, or a refusal. A WebSocket client is told of errors in the same terms.

import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf, hasReason, messageOf, ZoneloadError } from '../../shared/errors.js';
import { formatNumber } from '../../shared/text.js';
import { LIMITS } from '../limits.js';

const STATUSES = {
  usage: 400,
  query: 400,
  cursor: 400,
  limit: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  method: 405,
  stale: 409,
  too_long: 431,
  internal: 500,
  relay: 501,
  gap: 503,
  database: 503,
  locked: 503,
  busy: 503,
  timeout: 504,
};

type RefusalCode = keyof typeof STATUSES;

export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
  ) {
    super(message);
  }
}

/** Is told of a fault of our own. */
export type Report = (error: unknown) => void;

/** A fault of our own goes to `report`, and its text is kept from the client. */
export function refusalOf(error: unknown, report: Report): Refusal {
  if (error instanceof Refusal) return error;
  for (const reason of ['busy', 'timeout', 'stale'] as const)
    if (hasReason(error, reason)) return new Refusal(reason, messageOf(error));
  if (hasReason(error, 'bad-cursor')) return new Refusal('cursor', messageOf(error));
  if (error instanceof ZoneloadError && error.code === 'aborted') return new Refusal('busy', error.message);
  if (error instanceof ZoneloadError && error.code in STATUSES)
    return new Refusal(error.code as RefusalCode, error.message);
  report(error);
  return new Refusal('internal', 'the server failed. Its log has the cause');
}

/** For data: it is never stored, sniffed, run or embedded. */
export const DATA_HEADERS = {
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'",
};
const LINGER_MS = 1000;
const JSON_TYPE = 'application/json; charset=utf-8';

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  const text = JSON.stringify(body);
  response.writeHead(status, { 'Content-Type': JSON_TYPE, 'Content-Length': Buffer.byteLength(text), ...DATA_HEADERS });
  response.end(text);
}

export function sendRefusal(response: ServerResponse, refusal: Refusal): void {
  // Only a broken connection tells the client that a download is not whole. To HTTP/1.0, as a proxy may speak it, a
  // connection that is merely closed is the end of the body.
  if (response.headersSent) return void (response.socket?.resetAndDestroy() ?? response.destroy());
  for (const [name, value] of headersOf(refusal)) response.setHeader(name, value);
  sendJson(response, bodyOf(refusal), STATUSES[refusal.code]);
}

/** For a request that Node could not read. */
export function refuseUnreadable(error: Error, socket: Socket): void {
  // Each further piece of a request that has been refused comes here too.
  if (socket.writableEnded) return;
  if (!socket.writable || !codeOf(error).startsWith('HPE_')) return void socket.destroy();
  const tooLong = `a request's URL and headers have at most ${formatNumber(LIMITS.requestBytes)} bytes. Ask about fewer names at a time`;
  if (codeOf(error) === 'HPE_HEADER_OVERFLOW') refuseUpgrade(socket, new Refusal('too_long', tooLong));
  else refuseUpgrade(socket, new Refusal('usage', 'the request is not valid HTTP'));
}

export function refuseUpgrade(socket: Socket, refusal: Refusal): void {
  const text = JSON.stringify(bodyOf(refusal));
  const status = STATUSES[refusal.code];
  const own = { Connection: 'close', 'Content-Type': JSON_TYPE, 'Content-Length': Buffer.byteLength(text) };
  const headers = [...headersOf(refusal), ...Object.entries(own)].map(([name, value]) => `${name}: ${value}\r\n`);
  socket.on('error', () => {}).end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers.join('')}\r\n${text}`);
  // Closing while the client still sends would reset the connection, and lose the answer.
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
  socket.resume();
}

function bodyOf({ code, message }: Refusal): object {
  return { error: { code, message } };
}

function headersOf({ code }: Refusal): [string, string][] {
  if (code === 'unauthorized') return [['WWW-Authenticate', 'Bearer']];
  if (code === 'method') return [['Allow', 'GET, HEAD']];
  return code === 'busy' || code === 'locked' ? [['Retry-After', '1']] : [];
}
