// A client of one service. Its redirects go only where the caller allows.
import { setMaxListeners } from 'node:events';
import type { Agent } from 'node:http';
import { orUndefined, ZoneloadError } from '../shared/errors.js';
import { byteSize, formatNumber } from '../shared/text.js';
import { pause } from '../shared/waiting.js';
import { agentFor } from './agents.js';
import { exchange, type HttpOptions, type Outgoing, type Reply } from './exchange.js';
import { retryAfterMs } from './headers.js';
import { TryLater } from './retry.js';

const MAX_REDIRECTS = 5;
const MAX_TEXT_BYTES = 8_000_000;
const MAX_WAIT_MS = 900_000;
/** One file may be held back for longer than that by itself. When this many in a row are, it is the account. */
const MAX_LONG_WAITS = 3;

export interface HttpRequest extends Outgoing {
  /** Is asked about the first address, and about each redirect. The headers go to every address that it accepts. */
  allow(url: URL): boolean;
}

/** A redirect that was not followed. */
export class Redirected extends ZoneloadError {
  constructor(
    message: string,
    readonly status: number,
    readonly to: URL,
  ) {
    super('input', message);
  }
}

export class Http {
  /** By origin. */
  private readonly agents = new Map<string, Promise<Agent>>();
  private readonly closing = new AbortController();
  /** A `Retry-After` holds back every request, not only the one that got it. */
  private notBefore = 0;
  private longWaits = 0;

  constructor(private readonly options: HttpOptions = {}) {
    setMaxListeners(0, this.closing.signal);
  }

  /** Gives the reply whatever its status, unless that is a redirect. A failure of the network is a Transient. */
  async send(address: URL, wanted: HttpRequest): Promise<Reply> {
    const isTrusted = (url: URL): boolean =>
      /^https?:$/.test(url.protocol) && !url.username && !url.password && wanted.allow(url);
    if (!isTrusted(address)) throw new ZoneloadError('input', `the link leads to ${untrusted(address)}`);
    for (let left = this.notBefore - performance.now(); left > 0; left = this.notBefore - performance.now()) {
      if (left > MAX_WAIT_MS) throw tooLong(left);
      await pause(left, this.options.signal);
    }
    for (let url = address, redirects = 0; ; redirects++) {
      const agent = this.agents.get(url.origin) ?? agentFor(url, this.closing.signal);
      this.agents.set(url.origin, agent);
      const reply = await exchange(url, await agent, wanted, this.options);
      this.noteRetryAfter(reply);
      const { status, headers } = reply;
      const { location } = headers;
      if (![301, 302, 303, 307, 308].includes(status) || !location || !URL.canParse(location, url.href)) return reply;
      reply.discard();
      url = new URL(location, url);
      if (!isTrusted(url)) throw new Redirected(`the reply redirects to ${untrusted(url)}`, status, url);
      if (wanted.method === 'POST' && status < 307)
        throw new Redirected(`the reply is a redirect (${status})`, status, url);
      if (redirects === MAX_REDIRECTS)
        throw new Redirected(`${address.origin} redirects more than ${MAX_REDIRECTS} times`, status, url);
    }
  }

  close(): void {
    for (const agent of this.agents.values()) agent.then((made) => made.destroy()).catch(() => {});
    this.closing.abort();
  }

  /** Throws if the reply asks for too long a wait. */
  private noteRetryAfter(reply: Reply): void {
    const wait = reply.status === 429 || reply.status === 503 ? (retryAfterMs(reply.headers) ?? 0) : 0;
    const long = wait > MAX_WAIT_MS;
    this.longWaits = long ? this.longWaits + 1 : 0;
    if (!long || this.longWaits >= MAX_LONG_WAITS) this.notBefore = Math.max(this.notBefore, performance.now() + wait);
    if (!long) return;
    reply.discard();
    throw tooLong(wait);
  }
}

export async function readText(reply: Reply): Promise<string> {
  const pieces: Buffer[] = [];
  let bytes = 0;
  await reply.read((piece) => {
    bytes += piece.length;
    if (bytes > MAX_TEXT_BYTES) throw new ZoneloadError('input', `the reply is over ${byteSize(MAX_TEXT_BYTES)}`);
    pieces.push(piece);
  });
  return Buffer.concat(pieces).toString();
}

/** Undefined if the body is not JSON. */
export async function readJson(reply: Reply): Promise<unknown> {
  const text = await readText(reply);
  return orUndefined(() => JSON.parse(text));
}

function tooLong(ms: number): TryLater {
  return new TryLater(`the service asks for a wait of ${formatNumber(Math.ceil(ms / 60_000))} minutes (Retry-After)`);
}

function untrusted({ protocol, host }: URL): string {
  return `${protocol}//${host}, which is not trusted. Nothing was sent there`;
}
