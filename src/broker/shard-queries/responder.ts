// A worker's end of the questions. They run in child processes, so that its heartbeats and its loads go on.
import type { ConfirmChannel, Message } from 'amqplib';
import { AskPool } from '../../query-pool/pool.js';
import { failureOf, hasReason, messageOf } from '../../shared/errors.js';
import { formatNumber } from '../../shared/text.js';
import { jsonBytes } from '../json.js';
import type { Link } from '../link.js';
import { MAX_SECONDS, questionQueue, type Reply } from './protocol.js';
import { readRequest } from './requests.js';

const PROCESSES = 2;
const MAX_TAKEN = 16;
const MAX_QUEUED = 1000;
/** A queue that the broker has named. A request must not be able to have a worker write to any other, such as the jobs'. */
const REPLY_QUEUE = /^amq\.(gen-|rabbitmq\.reply-to)[!-~]*$/;
/** Bytes that are not UTF-8 would grow past the limit for a property on their way back. */
const PLAIN_ID = /^[ -~]*$/;

/** Resolves once it is taking questions. It goes on until the link is lost. */
export async function answerQuestions(link: Link, shard: string, db: string): Promise<void> {
  const channel = await link.channel();
  const queue = questionQueue(shard);
  // The queue goes with the connection, so an asker learns at once that a worker is down.
  await channel.assertQueue(queue, { exclusive: true, durable: false, maxLength: MAX_QUEUED });
  link.lost.throwIfAborted();
  const pool = new AskPool({ db, size: PROCESSES, timeLimitMs: MAX_SECONDS * 1000, entry: 'shard-process' });
  link.lost.addEventListener('abort', () => pool.close());
  const send = replySender(link);
  let sent = Promise.resolve();
  const respond = async (message: Message): Promise<void> => {
    const { replyTo, correlationId } = message.properties;
    if (REPLY_QUEUE.test(replyTo) && PLAIN_ID.test(correlationId ?? '')) {
      const reply = await replyFor(pool, message.content);
      if (link.lost.aborted) return;
      sent = sent.then(() => send(replyTo, correlationId, reply));
      await sent;
    }
    channel.ack(message);
  };
  await link.consume(channel, queue, (message) => respond(message).catch((error) => link.drop(error)), MAX_TAKEN);
}

/**
 * A broker refuses a message by closing its channel, so replies have a channel to themselves, and must go one at a time.
 * A refusal then costs neither the connection nor another asker's reply, and the asker is told of it.
 */
function replySender(link: Link): (queue: string, correlationId: string, reply: Reply) => Promise<void> {
  let channel: ConfirmChannel | undefined;
  return async (queue, correlationId, reply) => {
    /** Resolves to the refusal, if there is one. */
    const publish = async (body: Buffer): Promise<unknown> => {
      channel ??= (await link.model.createConfirmChannel()).on('error', () => (channel = undefined));
      const open = channel;
      const properties = { correlationId, contentType: 'application/json' };
      return new Promise((resolve) => open.sendToQueue(queue, body, properties, resolve));
    };
    const body = jsonBytes(reply);
    const refusal = await publish(body);
    if (!refusal) return;
    const what = `its answer of ${formatNumber(body.length)} bytes (${messageOf(refusal)})`;
    const message = `the broker refused ${what}. Ask for less, with --zone or --limit`;
    await publish(jsonBytes({ type: 'failure', failure: { code: 'query', message } } satisfies Reply));
  };
}

async function replyFor(pool: AskPool, body: Buffer): Promise<Reply> {
  try {
    const { method, options, seconds } = readRequest(body);
    return { type: 'answer', answer: await pool.ask({ method, options }, { timeLimitMs: seconds * 1000 }) };
  } catch (error) {
    if (hasReason(error, 'busy') || hasReason(error, 'timeout')) return { type: 'late' };
    const { code, message } = failureOf(error);
    return { type: 'failure', failure: { code, message: message.slice(0, 1000) } };
  }
}
