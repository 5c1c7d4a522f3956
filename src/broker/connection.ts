// Runs work on a connection to the broker. amqplib can reconnect by itself, but not when only a channel is lost.

import { codeOf, ZoneloadError } from '../shared/errors.js';
import { backoff, pause, retryNotice, stopped } from '../shared/waiting.js';
import { brokerAddress } from './address.js';
import { Link } from './link.js';
import { diagnose } from './refusals.js';
import type { BrokerOptions } from './types.js';

/** A connection that lasted this long was a success, and the waits start short again. */
const STEADY_MS = 10_000;
/** Other commands' connections and queues come and go, so even a command that waits for nothing else waits for those. */
const MIN_LIMIT_WAIT_MS = 10_000;

interface ConnectionOptions extends BrokerOptions {
  /** What the broker's own tools show for the connection, after "zoneload". */
  name: string;
  /** Whether to wait for a broker that is away at the start, too. A refused login never is waited for. */
  patient?: boolean;
  /** Give up once the broker has been away, or at a limit, this long. Default: never. */
  giveUpMs?: number;
  /** Is told why, each time that a connection is lost or cannot be made. */
  onFailure?: (reason: string) => void;
}

/**
 * Work on one connection. It must settle once `link.lost` is aborted, which the caller's signal does too: amqplib's
 * calls then reject by themselves, and `untilAborted(link.lost)` does for work that only consumes.
 */
type Session<Result> = (link: Link) => Promise<Result>;

/** Connects, runs the work and disconnects. Any trouble with the broker is a ZoneloadError with the code `storage`. */
export function withBroker<Result>(options: ConnectionOptions, session: Session<Result>): Promise<Result> {
  return stayConnected({ ...options, giveUpMs: 0 }, session);
}

/**
 * Runs the session until it returns, on one connection at a time. If it rejects because the connection or a channel
 * was lost, it is run again on a new one, after growing waits. A ZoneloadError or the broker's refusal ends it all.
 */
export async function stayConnected<Result>(options: ConnectionOptions, session: Session<Result>): Promise<Result> {
  const { signal, onNotice, onFailure, giveUpMs = Number.POSITIVE_INFINITY } = options;
  const address = brokerAddress(options.amqp);
  let reached = false;
  let wasShortOfQueues = false;
  let failingSince = 0;
  for (let failures = 0; ; ) {
    let link: Link | undefined;
    let openedAt = 0;
    let cause: unknown;
    try {
      link = await Link.open(address, options.name, options);
      openedAt = performance.now();
      reached = true;
      if (failures > 0 && !wasShortOfQueues) onNotice?.(`connected to ${address.shown}`);
      signal?.throwIfAborted();
      return await session(link);
    } catch (error) {
      if (signal?.aborted) throw stopped();
      // A wait in the session ends with the code `aborted` when the link is lost.
      if ((error instanceof ZoneloadError && codeOf(error) !== 'aborted') || (link && !link.lost.aborted)) throw error;
      cause = link?.lost.reason ?? error;
      if (cause instanceof ZoneloadError) throw cause;
    } finally {
      await link?.close();
    }
    const now = performance.now();
    failures = link && now - openedAt > STEADY_MS ? 1 : failures + 1;
    if (failures === 1) failingSince = now;
    const [trouble, message] = diagnose(cause, address.shown, link !== undefined);
    onFailure?.(message);
    wasShortOfQueues = trouble === 'limit' && link !== undefined;
    const patienceMs = {
      limit: Math.max(giveUpMs, MIN_LIMIT_WAIT_MS),
      away: reached || options.patient ? giveUpMs : 0,
      'virtual-host': reached ? giveUpMs : 0,
      refused: 0,
    }[trouble];
    if (now - failingSince >= patienceMs) throw new ZoneloadError('storage', message);
    const wait = backoff(failures);
    onNotice?.(retryNotice(message, wait));
    await pause(wait, signal);
  }
}
