// Asks shards over one connection, which is made again when a request finds it lost.
import { orUndefined, ZoneloadError } from '../../shared/errors.js';
import { wrongUsage } from '../../shared/options.js';
import { formatNumber } from '../../shared/text.js';
import { stopped, untilAborted } from '../../shared/waiting.js';
import { type Call, openCaller } from '../caller.js';
import { withBroker } from '../connection.js';
import { jsonBytes } from '../json.js';
import type { BrokerOptions } from '../types.js';
import { MAX_MESSAGE_BYTES, questionQueue, type Reply, type Request, VERSION } from './protocol.js';

export class ShardClient {
  private readonly closing = new AbortController();
  private readonly signal: AbortSignal;
  private caller: Promise<{ call: Call }> | undefined;
  /** Ends once the connection has, and `caller` is free for the next. */
  private session: Promise<unknown> = Promise.resolve();
  private requests = 0;

  constructor(
    private readonly options: BrokerOptions,
    private readonly seconds: number,
  ) {
    this.signal = AbortSignal.any([this.closing.signal, ...(options.signal ? [options.signal] : [])]);
  }

  /** A request changes nothing, so after a lost connection, as behind a reader that has paused, it is sent again. */
  async ask<Answer>(shard: string, method: string, options: Request['options']): Promise<Answer> {
    // JSON has no infinity, and an option that is left out is no limit either.
    const finite = Object.entries(options).filter(([, value]) => value !== Number.POSITIVE_INFINITY);
    const message: Request = { version: VERSION, method, options: Object.fromEntries(finite), seconds: this.seconds };
    const request = jsonBytes(message);
    if (request.length > MAX_MESSAGE_BYTES) {
      const limit = `${formatNumber(MAX_MESSAGE_BYTES)} bytes`;
      wrongUsage(`a request to a shard has at most ${limit}. Give shorter lists, or --zone`);
    }
    let outcome = await this.send(shard, request);
    if (outcome.type === 'lost') outcome = await this.send(shard, request);
    if (outcome.type === 'answer') return outcome.answer as Answer;
    if (outcome.type === 'failure')
      throw new ZoneloadError(outcome.failure.code, `shard "${shard}": ${outcome.failure.message}`);
    if (this.signal.aborted) throw stopped();
    if (outcome.type === 'lost') throw new ZoneloadError('storage', `lost the broker while asking shard "${shard}"`);
    const why = outcome.type === 'down' ? ': its worker is not running' : ` within ${this.seconds} s (see --timeout)`;
    throw new ZoneloadError('worker', `shard "${shard}" did not answer${why}`);
  }

  connect(): Promise<{ call: Call }> {
    this.caller ??= new Promise((resolve, reject) => {
      this.session = withBroker({ ...this.options, signal: this.signal, name: 'questions' }, async (link) => {
        resolve(await openCaller(link, await link.channel()));
        await untilAborted(link.lost);
      }).catch((error) => {
        reject(error);
        this.caller = undefined;
      });
    });
    return this.caller;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.session;
  }

  private async send(shard: string, request: Buffer): Promise<Reply | { type: 'down' } | { type: 'lost' }> {
    if (this.signal.aborted) throw stopped();
    const [connecting, session] = [this.connect(), this.session];
    const { call } = await connecting;
    const milliseconds = Math.ceil(this.seconds * 1000);
    const lost = (): Promise<'lost'> => session.then(() => 'lost');
    const answer = await call(questionQueue(shard), request, milliseconds, String(++this.requests)).catch(lost);
    return typeof answer === 'string' ? { type: answer } : readReply(answer);
  }
}

function readReply(body: Buffer): Reply {
  const reply = orUndefined(() => JSON.parse(body.toString()));
  if (reply?.type === 'failure' ? reply.failure?.message : ['answer', 'late'].includes(reply?.type)) return reply;
  return { type: 'failure', failure: { code: 'worker', message: 'its reply cannot be read' } };
}
