// Who may listen where, and who is answered.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { wrongUsage } from '../../shared/options.js';
import { Refusal } from './respond.js';

/** A browser cannot set a header on a WebSocket, so it offers the token as a subprotocol: this, and then base64url. */
const TOKEN_PROTOCOL = 'bearer.';
const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** Whether an address or a name can only mean this machine. No name is looked up. */
export function isLoopback(host: string): boolean {
  const family = isIP(host);
  return family === 0 ? host.toLowerCase() === 'localhost' : LOOPBACK.check(host, family === 4 ? 'ipv4' : 'ipv6');
}

export function checkBinding(host: string, token: string | undefined): void {
  if (host === '') wrongUsage('--host needs an address, such as 127.0.0.1');
  if (token !== undefined && !/^[!-~]{1,1024}$/.test(token))
    wrongUsage('the token must be 1 to 1,024 visible ASCII characters, with no blanks');
  if (token === undefined && !isLoopback(host))
    wrongUsage(`other machines could reach ${host}, so it needs a token. Set ZONELOAD_TOKEN, or give --token-file`);
}

export class Access {
  private readonly digest: Buffer | undefined;
  private readonly allowed = new Set<string>();
  /** Nearly every request has the Host of the one before. */
  private lastGoodHost: string | undefined;

  constructor(token: string | undefined, allowHosts: readonly string[]) {
    this.digest = token === undefined ? undefined : digestOf(token);
    for (const host of allowHosts)
      this.allowed
        .add(nameIn(host) ?? wrongUsage(`--allow-host needs a host name, not "${host}"`))
        .add(host.toLowerCase());
  }

  /**
   * Refuses what a page elsewhere makes a browser send. Such a page can point its own name at this machine, and then
   * only Host gives it away. It cannot know the token, so with a token every name is fine.
   */
  checkSite(headers: IncomingHttpHeaders): void {
    const { host = '', origin } = headers;
    if (!this.digest && host !== this.lastGoodHost) {
      const name = nameIn(host) ?? '';
      if (!isLoopback(name) && !this.allowed.has(name))
        throw new Refusal('forbidden', 'this server does not answer to that Host. Name it with --allow-host');
      this.lastGoodHost = host;
    }
    // An image or a script sends no Origin. Its page cannot read the answer, but could time it.
    const embedded =
      /^(cross|same)-site$/.test(`${headers['sec-fetch-site']}`) && headers['sec-fetch-dest'] !== 'document';
    if (origin === undefined ? embedded : !this.isOwn(origin, host))
      throw new Refusal('forbidden', 'a page from another origin may not use this server');
  }

  checkToken(headers: IncomingHttpHeaders): void {
    if (!this.digest) return;
    const given = /^bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? tokenInProtocols(headers);
    if (given === undefined) throw new Refusal('unauthorized', 'send the token as "Authorization: Bearer TOKEN"');
    if (!timingSafeEqual(digestOf(given), this.digest)) throw new Refusal('unauthorized', 'the token is wrong');
  }

  /** A proxy may pass on the browser's Host, or put the server's address in its place. */
  private isOwn(origin: string, host: string): boolean {
    const authority = /^https?:\/\/(.+)$/i.exec(origin)?.[1].toLowerCase();
    return authority !== undefined && (authority === host.toLowerCase() || this.allowed.has(authority));
  }
}

/** The first protocol that the client offers, other than its token. */
export function chooseProtocol(offered: Set<string>): string | false {
  return [...offered].find((protocol) => !protocol.startsWith(TOKEN_PROTOCOL)) ?? false;
}

function tokenInProtocols(headers: IncomingHttpHeaders): string | undefined {
  const offered = headers['sec-websocket-protocol']?.split(/\s*,\s*/).find((one) => one.startsWith(TOKEN_PROTOCOL));
  return offered && Buffer.from(offered.slice(TOKEN_PROTOCOL.length), 'base64url').toString();
}

/** The name or address in `name`, `name:port` or `[address]:port`. */
function nameIn(host: string): string | undefined {
  const match = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d{1,5})?$/i.exec(host);
  return (match?.[1] ?? match?.[2])?.toLowerCase();
}

function digestOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}
