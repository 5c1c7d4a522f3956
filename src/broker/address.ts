import { readFileSync } from 'node:fs';
import { unescape as decode } from 'node:querystring';
import { orFail } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';

/** The parameters of RabbitMQ's URIs that name files, and what Node's TLS calls each. */
const TLS_FILES = { cacertfile: 'ca', certfile: 'cert', keyfile: 'key' };

export interface BrokerAddress {
  /** Without the user and the password. */
  url: string;
  /** For messages: the scheme, host, port and virtual host. */
  shown: string;
  login?: { user: string; password: string };
  tls: Record<string, Buffer>;
}

/** The address that was given, or else `AMQP_URL`. No error quotes it, since it may hold a password. */
export function brokerAddress(given?: string): BrokerAddress {
  const text = given ?? process.env.AMQP_URL;
  if (!text) wrongUsage("give the broker's address with --amqp or in AMQP_URL");
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped / ? or # in a password ends the host early, and would put the password where it is shown.
  if (!url?.hostname || !/^amqps?:$/.test(url.protocol) || `${url.pathname}${url.search}${url.hash}`.includes('@'))
    wrongUsage(
      "the broker's address must look like amqp://USER:PASSWORD@HOST:PORT/VHOST or amqps://…, with any / ? # or @ in its parts percent-encoded",
    );
  const shown = `${url.protocol}//${url.host}${url.pathname}`;
  const login =
    url.username || url.password ? { user: decode(url.username), password: decode(url.password) } : undefined;
  const tls: Record<string, Buffer> = {};
  for (const [parameter, option] of Object.entries(url.protocol === 'amqps:' ? TLS_FILES : {})) {
    const path = url.searchParams.get(parameter);
    if (path !== null) tls[option] = orFail('usage', `cannot read the ${parameter} ${path}`, () => readFileSync(path));
  }
  return { url: shown + url.search, shown, login, tls };
}
