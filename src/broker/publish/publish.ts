import { openFeed } from '../../feed/follow.js';
import { readPattern } from '../../feed/topics.js';
import type { FollowOptions } from '../../feed/types.js';
import { checkDay } from '../../shared/days.js';
import { DEFAULT_DB } from '../../shared/defaults.js';
import { hasReason, messageOf, ZoneloadError } from '../../shared/errors.js';
import { whenUnlocked } from '../../shared/waiting.js';
import { BRIEFLY } from '../../store/read/lease.js';
import { brokerAddress } from '../address.js';
import { stayConnected } from '../connection.js';
import type { Link } from '../link.js';
import { PRECONDITION_FAILED, Refused } from '../refusals.js';
import { FULL_QUEUE_MS, RoomWait } from '../sender.js';
import type { PublishOptions, PublishReport } from '../types.js';
import { CursorFile, cursorPath } from './cursor-file.js';
import { DEFAULT_EXCHANGE } from './defaults.js';
import { EVENT_KEYS, MAX_NAME_BYTES } from './exchanges.js';
import { FeedSender } from './feed-sender.js';
import { sendInOrder } from './outbox.js';
import { Routing } from './routing.js';

/** Without `follow`, how long a broker that was lost is waited for. */
const GIVE_UP_MS = 300_000;

type Settings = PublishOptions & { db: string; exchange: string; topics: string[] };

const open = (db: string, options: FollowOptions) => whenUnlocked(() => openFeed(db, options), BRIEFLY);

/**
 * Sends a database's changes, loads and undos to a topic exchange, from where the last call ended. None is lost; after
 * a crash some may come twice, with the same id. Rejects with the code `refused` if no queue takes them.
 */
export async function publish(options: PublishOptions = {}): Promise<PublishReport> {
  const started = performance.now();
  const settings = checkSettings(options);
  const { db, exchange, topics, follow } = settings;
  // A wrong database is told of before anything is written beside it.
  await open(db, {});
  const file = new CursorFile(options.cursor ?? cursorPath(db, exchange, topics));
  const routing = new Routing(settings.queue !== undefined || file.saved?.queued === true);
  try {
    await findStart(file, settings);
    const connection = { ...options, name: 'publish', patient: follow, giveUpMs: follow ? undefined : GIVE_UP_MS };
    await stayConnected(connection, (link) => sendFeed(link, file, routing, settings));
  } catch (error) {
    if (!hasReason(error, 'bad-cursor')) throw error;
    const advice = `To start again, remove ${file.path} and give --since`;
    throw new ZoneloadError('query', `${messageOf(error)}. ${advice}`);
  } finally {
    await file.close();
  }
  const seconds = Math.round(performance.now() - started) / 1000;
  return { exchange, sent: routing.sent, unrouted: routing.unrouted, cursor: file.path, seconds };
}

function checkSettings(options: PublishOptions): Settings {
  const { db = DEFAULT_DB, exchange = DEFAULT_EXCHANGE, queue, since } = options;
  brokerAddress(options.amqp);
  for (const [flag, name] of Object.entries({ exchange, queue })) {
    if (name === '' || Buffer.byteLength(name ?? '') > MAX_NAME_BYTES)
      throw new ZoneloadError('usage', `--${flag} needs a name of 1 to ${MAX_NAME_BYTES} bytes`);
  }
  if (since !== undefined) checkDay('--since', since);
  const topics = [...new Set([options.topics ?? []].flat().map(readPattern))].sort();
  return { ...options, db, exchange, topics: topics.includes('#') ? [] : topics };
}

/** A first run's start is saved before the broker is tried, so that a day on which it fails is not skipped. */
async function findStart(file: CursorFile, { db, since, onNotice }: Settings): Promise<void> {
  const { saved } = file;
  if (saved && (saved.moved || since === undefined)) {
    await open(db, { after: saved.cursor });
    if (since !== undefined) onNotice?.(`--since is only for a first run: going on from ${file.path}`);
    return;
  }
  file.saved = { cursor: (await open(db, { since: since ?? 'latest' })).cursor, moved: false };
  await file.flush();
}

async function sendFeed(link: Link, file: CursorFile, routing: Routing, settings: Settings): Promise<void> {
  const { db, exchange, topics, queue, follow = false } = settings;
  const sender = await FeedSender.open(link, exchange);
  const channel = await link.channel();
  if (queue !== undefined) {
    await declareQueue(link, queue);
    for (const key of topics.length > 0 ? [...topics, ...EVENT_KEYS] : ['#'])
      await channel.bindQueue(queue, exchange, key);
  }
  // A run that ends tells of them in its report.
  let shouldWarn = follow && routing.unrouted === 0;
  const advice = 'Let its consumer catch up, or raise its limit. The next run goes on from there';
  const feed = await open(db, { after: file.saved?.cursor, topics, live: follow, signal: link.lost });
  routing.rewind();
  await sendInOrder(feed, sender, new RoomWait(link, FULL_QUEUE_MS, () => advice), {
    onConfirm(message, taker) {
      if (queue !== undefined && taker === 'nobody') link.drop(new Error(`the queue ${queue} is no longer bound`));
      link.lost.throwIfAborted();
      routing.note(message, taker);
    },
    async onProgress(cursor, caughtUp) {
      // While a relay takes the messages, none comes back to show that the queue has been deleted.
      if (queue !== undefined && sender.hasRelayed) await channel.checkQueue(queue);
      if (caughtUp && !routing.settle(follow && (await sender.hasRelay()))) throw unbound(exchange, file);
      if (shouldWarn && routing.unrouted > 0) {
        shouldWarn = false;
        settings.onNotice?.('no queue is bound for some changes, which are passed over. --topic would leave those out');
      }
      if (routing.isSettled) file.move(cursor, routing.expectsQueue, (error) => link.drop(error as Error));
    },
  });
  link.lost.throwIfAborted();
}

/** A queue that exists is used as it is, of any type and with any limits, unless it would not outlast a restart. */
async function declareQueue(link: Link, queue: string): Promise<void> {
  const answer = await link.attempt([PRECONDITION_FAILED], (channel) => channel.assertQueue(queue, { durable: true }));
  if (answer instanceof Refused && !answer.differingArgument?.startsWith('x-'))
    throw new ZoneloadError('storage', `--queue needs a durable queue: ${answer.text}`);
}

function unbound(exchange: string, { path, saved }: CursorFile): ZoneloadError {
  const advice = 'Bind one, or give --queue, or send only what is wanted with --topic. The next run sends them';
  const relays = saved?.queued ? `remove ${path} and use --follow` : 'use --follow';
  const message = `no queue is bound to ${exchange} for these changes. ${advice}. To feed only relays, ${relays}`;
  return new ZoneloadError('refused', message);
}
