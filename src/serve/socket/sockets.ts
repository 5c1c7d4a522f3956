// The WebSocket side of the server.
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import { formatNumber } from '../../shared/text.js';
import type { Backend } from '../backend.js';
import { chooseProtocol } from '../http/access.js';
import { Refusal } from '../http/respond.js';
import { LIMITS } from '../limits.js';
import { Client } from './client.js';

const GOING_AWAY = 1001;
/** How long clients have to answer the closing handshake. */
const CLOSING_MS = 2000;

export class Sockets {
  readonly server = new WebSocketServer({
    noServer: true,
    maxPayload: LIMITS.messageBytes,
    perMessageDeflate: false,
    handleProtocols: chooseProtocol,
  });

  constructor(
    private readonly backend: Backend,
    private readonly options: { maxConnections: number; pingMs: number; report(error: unknown): void },
  ) {}

  accept(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const { maxConnections, pingMs, report } = this.options;
    const full = `the server has its ${formatNumber(maxConnections)} WebSocket connections. Try again later`;
    if (this.server.clients.size >= maxConnections) throw new Refusal('busy', full);
    this.server.handleUpgrade(request, socket, head, (ws) => {
      const client = new Client(ws, socket, this.backend.follow, report);
      const pinging = setInterval(() => client.ping(), pingMs);
      ws.on('close', () => clearInterval(pinging));
      const { messageBytes, subscriptions, keywords } = LIMITS;
      const limits = { message_bytes: messageBytes, subscriptions, keywords };
      client.answer({ type: 'hello', protocol: 1, replay: this.backend.replays, limits });
    });
  }

  async close(): Promise<void> {
    const closed = once(this.server, 'close');
    this.server.close();
    for (const ws of this.server.clients) ws.close(GOING_AWAY, 'the server is stopping');
    const late = setTimeout(() => {
      for (const ws of this.server.clients) ws.terminate();
    }, CLOSING_MS);
    await closed;
    clearTimeout(late);
  }
}
