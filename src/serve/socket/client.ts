// One WebSocket client: its commands, what is sent to it, and whether it is alive.

import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import type { Filter } from '../../feed/topics.js';
import type { FeedStart } from '../../feed/types.js';
import { Refusal, refusalOf } from '../http/respond.js';
import { LIMITS } from '../limits.js';
import { filtersWithinLimits, readCommand } from './commands.js';
import { textFrames } from './frames.js';

/** A client is dead after this many pings in silence, */
const SILENT_PINGS = 2;
/** and one more for every so many messages that it must read before it comes to a ping. */
const MESSAGES_A_PING = 10;
/** Commands are not read from a client that has left this many answers waiting, */
const MAX_UNSENT_ANSWERS = 1000;
/** or whose commands that have yet to run take this much memory. */
const MAX_QUEUED_LENGTH = 2 * LIMITS.messageBytes;
const COMMAND_OVERHEAD = 32;

/** One client's subscriptions. Each has one topic. */
export interface Follower {
  readonly subscriptions: ReadonlyMap<string, { filter: Filter }>;
  /**
   * Replaces any subscriptions to the same topics. It resolves to the cursor that the client has reached, if there
   * are cursors, before anything is sent for them.
   */
  subscribe(filters: Filter[], start: FeedStart): Promise<string | undefined>;
  unsubscribe(topic: string): void;
  drained(): void;
  end(): void;
}

export class Client {
  private readonly follower: Follower;
  private readonly commands: string[] = [];
  private queuedLength = 0;
  private sent = 0;
  /** How many messages it is known to have read. A pong echoes `sent` as it was at the ping. */
  private read = 0;
  private silentPings = 0;
  private unsentAnswers = 0;

  constructor(
    private readonly ws: WebSocket,
    private readonly socket: Duplex,
    follow: (client: Client) => Follower,
    private readonly report: (error: unknown) => void,
  ) {
    this.follower = follow(this);
    // ws closes the connection itself, with a code that says what was wrong.
    ws.on('error', () => {});
    ws.on('close', () => this.follower.end());
    const heard = (): void => {
      this.silentPings = 0;
    };
    ws.on('message', heard).on('ping', heard).on('pong', heard);
    ws.on('message', (data) => {
      const text = data.toString();
      this.queuedLength += text.length + COMMAND_OVERHEAD;
      if (this.commands.push(text) === 1) void this.runCommands();
      this.limitReading();
    });
    ws.on('pong', (data) => {
      this.read = Math.max(this.read, Math.min(this.sent, Number(data.toString()) || 0));
    });
    socket.on('drain', () => {
      this.silentPings = 0;
      this.unsentAnswers = 0;
      this.limitReading();
      this.follower.drained();
    });
  }

  /** Bytes that the operating system has not taken yet. */
  get backlog(): number {
    return this.socket.writableLength;
  }

  /** While this holds, the follower's `drained` is still to come. */
  get isBehind(): boolean {
    return this.socket.writableNeedDrain;
  }

  /** Each text is one message, as JSON. */
  send(texts: readonly string[]): void {
    if (texts.length === 0 || this.ws.readyState !== this.ws.OPEN) return;
    this.socket.write(textFrames(texts));
    this.sent += texts.length;
  }

  answer(message: object): void {
    this.unsentAnswers = this.isBehind ? this.unsentAnswers + 1 : 0;
    this.send([JSON.stringify(message)]);
  }

  refuse({ code, message }: Refusal, fields?: object): void {
    this.answer({ type: 'error', code, message, ...fields });
  }

  /** A slow reader's ping waits behind its messages, so its silence is not held against it. */
  ping(): void {
    // Its pongs are not being read.
    if (this.isQueueFull) this.silentPings = 0;
    if (this.silentPings++ >= SILENT_PINGS + Math.floor((this.sent - this.read) / MESSAGES_A_PING)) this.ws.terminate();
    else if (!this.isBehind) this.ws.ping(String(this.sent));
  }

  /** In order, though a command may have to wait. */
  private async runCommands(): Promise<void> {
    for (const text of this.commands) {
      try {
        if (this.ws.readyState === this.ws.OPEN) await this.runCommand(text);
      } catch (error) {
        this.refuse(refusalOf(error, this.report));
      }
    }
    this.commands.length = 0;
    this.queuedLength = 0;
    this.limitReading();
  }

  /** Reading goes on while a command waits, so that pings are answered and a close is seen. */
  private limitReading(): void {
    if (this.isQueueFull || (this.unsentAnswers >= MAX_UNSENT_ANSWERS && this.isBehind)) this.ws.pause();
    else this.ws.resume();
  }

  private get isQueueFull(): boolean {
    return this.queuedLength > MAX_QUEUED_LENGTH;
  }

  private async runCommand(text: string): Promise<void> {
    const order = readCommand(text);
    const { subscriptions } = this.follower;
    if (order.command === 'UNSUBSCRIBE') {
      const unknown = order.topics.find((topic) => !subscriptions.has(topic));
      if (unknown) throw new Refusal('usage', `there is no subscription to ${unknown}`);
      for (const topic of order.topics) {
        this.follower.unsubscribe(topic);
        this.answer({ type: 'unsubscribed', topic });
      }
      return;
    }
    const { topics, keywords, start } = order;
    const kept = [...subscriptions].filter(([topic]) => !topics.includes(topic)).map(([, { filter }]) => filter);
    const filters = filtersWithinLimits(kept, topics, keywords);
    const cursor = await this.follower.subscribe(filters, start);
    for (const topic of topics) this.answer({ type: 'subscribed', topic, cursor });
  }
}
