// One request and its reply, with a limit on silence. No message quotes a reply.
import { type Agent, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import type { RequestOptions } from 'node:https';
import { createRequire } from 'node:module';
import { isIP } from 'node:net';
import { codeOf, messageOf, ZoneloadError } from '../shared/errors.js';
import { stopped, unlessAborted } from '../shared/waiting.js';
import { Transient, Unavailable } from './retry.js';

const DEFAULT_TIMEOUT_SECONDS = 30;
/** A server may take this many timeouts to begin a reply. */
const TIMEOUTS_TO_BEGIN = 4;
/** Less than this within the timeout is a stall, so that a trickle cannot hold a run for ever. */
const MIN_PROGRESS = 1024;
const require = createRequire(import.meta.url);
const { version } = require('../../package.json');

export interface HttpOptions {
  /** The seconds of silence that make a stall. */
  timeout?: number;
  signal?: AbortSignal;
}

export interface Outgoing {
  method?: 'GET' | 'HEAD' | 'POST';
  headers?: Record<string, string>;
  body?: string;
}

/** Call `read` or `discard`. */
export interface Reply {
  /** Where it came from, after any redirects. */
  url: URL;
  status: number;
  headers: IncomingHttpHeaders;
  /** Resolves when the body is whole. Rejects with a Transient if it is cut or stalls, or with what `take` throws. */
  read(take: (piece: Buffer) => void): Promise<void>;
  discard(): void;
}

export function exchange(url: URL, agent: Agent, wanted: Outgoing, options: HttpOptions): Promise<Reply> {
  const { method = 'GET', body } = wanted;
  const { timeout = DEFAULT_TIMEOUT_SECONDS, signal } = options;
  if (signal?.aborted) throw stopped();
  return new Promise((resolve, reject) => {
    const send: typeof request = url.protocol === 'https:' ? require('node:https').request : request;
    const headers = { 'User-Agent': `zoneload/${version}`, 'Accept-Encoding': 'identity', ...wanted.headers };
    const outgoing = send(url, { method, agent, headers, ...identityCheck(url) });
    const failure = new AbortController();
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
    let received: IncomingMessage | undefined;
    const fail = (error: unknown): void => {
      release();
      received?.removeAllListeners('data');
      reject(error);
      failure.abort(error);
      outgoing.destroy();
    };
    const abort = (): void => fail(stopped());
    const limit = (seconds: number, Failure: typeof Transient): NodeJS.Timeout =>
      setTimeout(() => fail(new Failure(`${url.host} stalled for ${seconds} s`)), seconds * 1000);
    let timer = limit(timeout * TIMEOUTS_TO_BEGIN, Unavailable);
    signal?.addEventListener('abort', abort);
    outgoing.on('error', (error) => fail(received ? cut() : explain(error, url)));
    // Left alone, the proxy's refusal would pass for the server's.
    outgoing.on('proxyConnect', ({ statusCode = 200 }: { statusCode?: number }) => {
      if (statusCode !== 200) fail(proxyRefusal(statusCode, url));
    });
    outgoing.on('response', (incoming: IncomingMessage) => {
      received = incoming;
      const status = incoming.statusCode as number;
      incoming.on('error', () => fail(cut()));
      const whole = new Promise((ended) => incoming.on('end', ended)).then(release);
      if (status === 407) return fail(proxyRefusal(status, url));
      let unnoticed = MIN_PROGRESS;
      const read: Reply['read'] = (take) => {
        incoming.on('data', (piece: Buffer) => {
          try {
            take(piece);
            unnoticed += piece.length;
            if (unnoticed < MIN_PROGRESS) return;
            unnoticed = 0;
            clearTimeout(timer);
            timer = limit(timeout, Transient);
          } catch (error) {
            fail(error);
          }
        });
        return unlessAborted(whole, failure.signal);
      };
      // A body that is here already is passed over, which keeps the connection. Any other is hung up on.
      const discard = (): void => (incoming.complete ? void incoming.resume() : fail(stopped()));
      resolve({ url, status, headers: incoming.headers, read, discard });
    });
    outgoing.end(body);
  });
}

export function cut(): Transient {
  return new Transient('the download was cut');
}

/** In a proxy's tunnel, the certificate of an IP address would be checked against the proxy's name. */
function identityCheck({ hostname }: URL): RequestOptions {
  const address = hostname.replace(/^\[|\]$/g, '');
  if (!isIP(address)) return {};
  return { checkServerIdentity: (_, found) => require('node:tls').checkServerIdentity(address, found) };
}

function explain(error: unknown, url: URL): ZoneloadError {
  const reason = `the connection to ${url.host} failed: ${messageOf(error).split('\n')[0] || codeOf(error)}`;
  if (!/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(codeOf(error))) return new Unavailable(reason);
  return new ZoneloadError('input', `${reason}. If a proxy signs your traffic, set NODE_EXTRA_CA_CERTS`);
}

function proxyRefusal(status: number, url: URL): ZoneloadError {
  const reason = `the proxy answered ${status} for ${url.host}`;
  return status >= 500
    ? new Unavailable(reason)
    : new ZoneloadError('input', `${reason}. Check HTTPS_PROXY and HTTP_PROXY`);
}
