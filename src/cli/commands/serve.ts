import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { DEFAULT_EXCHANGE } from '../../broker/publish/defaults.js';
import { type ServeOptions, serve } from '../../serve/index.js';
import { DEFAULTS } from '../../serve/limits.js';
import { DEFAULT_DB } from '../../shared/defaults.js';
import { orFail } from '../../shared/errors.js';
import type { Help } from '../command.js';
import { SECONDS } from '../flags.js';
import { interruptibly } from '../status.js';
import { print, warn } from '../terminal.js';

type Flags = ServeOptions & { tokenFile?: string; allowHost?: string[] };

export const help: Help = {
  summary: 'serve a live feed of changes over WebSocket, a JSON API and a page',
  description:
    'Serve a live feed of changes over WebSocket, a JSON API and a page. It only reads the database. On any address but loopback it needs a token, from ZONELOAD_TOKEN or --token-file.',
  group: 'Sharing',
  examples: ['serve --db domains.db', 'serve --host 0.0.0.0 --token-file token.txt', 'serve --amqp amqp://localhost'],
  options: {
    db: { value: 'path', help: `the database (default: "${DEFAULT_DB}")` },
    host: { value: 'address', default: DEFAULTS.host, help: 'the address to listen on' },
    port: { type: 'count', default: DEFAULTS.port, help: 'the port, or 0 for any' },
    tokenFile: { value: 'path', help: 'read the token that clients must send from this file' },
    allowHost: {
      type: 'texts',
      value: 'name',
      help: 'a name that a reverse proxy serves this under (may be repeated)',
    },
    timeout: { ...SECONDS, default: DEFAULTS.timeout, help: 'stop a question after this long' },
    maxConnections: { type: 'count', default: DEFAULTS.maxConnections, help: 'the most WebSocket clients' },
    pingInterval: { ...SECONDS, default: DEFAULTS.pingInterval, help: 'how often to ping each client' },
    amqp: { value: '[url]', help: "relay a broker's exchange, with no database (default URL: AMQP_URL)" },
    exchange: { value: 'name', help: `the exchange to relay (default: "${DEFAULT_EXCHANGE}")` },
  },
};

/** A signal is the usual way to stop, so the exit status is then 0. */
export function run({ tokenFile, allowHost, ...flags }: Flags): Promise<void> {
  const token = tokenFile === undefined ? process.env.ZONELOAD_TOKEN?.trim() || undefined : readToken(tokenFile);
  if (flags.amqp !== undefined && flags.db !== undefined) warn('a relay reads no database, so --db is ignored');
  return interruptibly(
    () => 'The server has stopped',
    async (signal) => {
      const server = await serve({ ...flags, allowHosts: allowHost, token, onNotice: warn });
      try {
        print(`${server.url}\n`);
        if (!signal.aborted) await once(signal, 'abort');
      } finally {
        await server.close();
      }
    },
  );
}

function readToken(path: string): string {
  return orFail('input', 'cannot read the file that --token-file names', () => readFileSync(path, 'utf8')).trim();
}
