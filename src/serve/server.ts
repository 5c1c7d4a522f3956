// Puts a backend behind HTTP and WebSocket.
import { once } from 'node:events';
import { createServer, IncomingMessage, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import { DEFAULT_DB } from '../shared/defaults.js';
import { codeOf, messageOf, ZoneloadError } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import { openDatabaseBackend } from './database.js';
import { Access, checkBinding } from './http/access.js';
import { Refusal, refusalOf, refuseUnreadable, refuseUpgrade, sendJson, sendRefusal } from './http/respond.js';
import { DEFAULTS, LIMITS } from './limits.js';
import { openRelayBackend } from './relay/backend.js';
import { openSite } from './site.js';
import { Sockets } from './socket/sockets.js';
import type { ServeOptions, ZoneServer } from './types.js';

/**
 * Node gives every request with an Upgrade header to the `upgrade` listener, though some clients offer HTTP/2 that way
 * with each ordinary request. This reports an upgrade only to WebSocket, so the others are answered as usual.
 */
class Request extends IncomingMessage {
  declare private wantsUpgrade: boolean;

  get upgrade(): boolean {
    return this.wantsUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(wanted: boolean) {
    this.wantsUpgrade = wanted;
  }
}

const SOCKET_PATHS = ['/ws', '/ws/'];
const HTTP_OPTIONS = {
  IncomingMessage: Request,
  maxHeaderSize: LIMITS.requestBytes,
  requestTimeout: 20_000,
  connectionsCheckingInterval: 5000,
};
const MAX_SECONDS = 86_400;
const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Choose another with --port',
  EACCES: 'this user may not use that port. Choose another with --port',
  EADDRNOTAVAIL: 'this machine does not have that address',
};

export async function startServer(options: ServeOptions): Promise<ZoneServer> {
  const { host = DEFAULTS.host, port = DEFAULTS.port, maxConnections = DEFAULTS.maxConnections, token } = options;
  const timeLimitMs = milliseconds('--timeout', options.timeout ?? DEFAULTS.timeout);
  const pingMs = milliseconds('--ping-interval', options.pingInterval ?? DEFAULTS.pingInterval);
  if (!Number.isInteger(port) || port < 0 || port > 65_535) wrongUsage('--port is from 0 to 65535');
  if (!Number.isInteger(maxConnections) || maxConnections < 1)
    wrongUsage('--max-connections needs a whole number, 1 or more');
  if (options.exchange !== undefined && options.amqp === undefined) wrongUsage('--exchange needs --amqp');
  checkBinding(host, token);
  const access = new Access(token, [options.allowHosts ?? []].flat());
  const sendFile = openSite();
  const report = (error: unknown): void => options.onNotice?.(messageOf(error));
  const backend =
    options.amqp === undefined
      ? await openDatabaseBackend(options.db ?? DEFAULT_DB, timeLimitMs, report)
      : await openRelayBackend(options);
  const sockets = new Sockets(backend, { maxConnections, pingMs, report });

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    access.checkSite(request.headers);
    if (request.method !== 'GET' && request.method !== 'HEAD')
      throw new Refusal('method', 'this server only reads: use GET');
    const [path, query] = splitUrl(request);
    if (SOCKET_PATHS.includes(path)) throw new Refusal('usage', 'connect to /ws with a WebSocket client');
    if (path !== '/health' && !path.startsWith('/api/')) return sendFile(path, request, response);
    access.checkToken(request.headers);
    if (path !== '/health') return backend.answer(path.slice('/api/'.length), new URLSearchParams(query), response);
    const health = await backend.health();
    sendJson(response, { ...health, clients: sockets.server.clients.size }, health.status === 'ok' ? 200 : 503);
  }

  const http = createServer(HTTP_OPTIONS, (request, response) =>
    answer(request, response).catch((error) => sendRefusal(response, refusalOf(error, report))),
  );
  http.maxConnections = maxConnections + LIMITS.httpConnections;
  http.on('clientError', (error, socket) => refuseUnreadable(error, socket as Socket));
  http.on('upgrade', (request, socket: Socket, head) => {
    try {
      access.checkSite(request.headers);
      if (!SOCKET_PATHS.includes(splitUrl(request)[0])) throw new Refusal('not_found', 'the socket is at /ws');
      access.checkToken(request.headers);
      sockets.accept(request, socket, head);
    } catch (error) {
      refuseUpgrade(socket, refusalOf(error, report));
    }
  });

  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    const ended = new Promise((resolve) => http.close(resolve));
    await Promise.all([sockets.close(), backend.close()]);
    http.closeAllConnections();
    await ended;
  };
  try {
    await once(http.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (error) {
    await close();
    const cause = LISTEN_FAILURES[codeOf(error)] ?? messageOf(error);
    throw new ZoneloadError('locked', `cannot listen on ${host}, port ${port}: ${cause}`);
  }
  http.on('error', report);
  const url = `http://${isIPv6(host) ? `[${host}]` : host}:${(http.address() as AddressInfo).port}`;
  return { url, close: () => (closing ??= close()) };
}

function splitUrl({ url = '' }: IncomingMessage): [path: string, query: string] {
  const at = url.indexOf('?');
  return at < 0 ? [url, ''] : [url.slice(0, at), url.slice(at + 1)];
}

function milliseconds(flag: string, seconds: number): number {
  if (seconds >= 0.001 && seconds <= MAX_SECONDS) return Math.round(seconds * 1000);
  return wrongUsage(`${flag} needs seconds, above 0 and at most a day`);
}
