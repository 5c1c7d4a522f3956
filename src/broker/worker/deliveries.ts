// The jobs that the broker has handed over, in the order in which they are to be loaded.

import type { Channel, Message } from 'amqplib';
import { type Failure, failureOf } from '../../shared/errors.js';
import { pause, unlessAborted } from '../../shared/waiting.js';
import { byDay, bySubmission, isSubmissionTime, type Job, readJob } from '../jobs/job.js';
import { REQUEUED_HEADER } from '../jobs/queues.js';
import type { Link } from '../link.js';
import { MAX_UNACKNOWLEDGED } from '../sender.js';

/** After this long with no new delivery, the broker is taken to have sent what it has. */
const QUIET_MS = 30;
const QUIET_AFTER_REDELIVERY_MS = 500;

export type Delivery = { message: Message } & ({ job: Job } | { job?: undefined; error: Failure });

export class Deliveries {
  readonly held: Delivery[] = [];
  private wake = (): void => {};
  private isSorted = false;

  constructor(
    private readonly link: Link,
    private readonly channel: Channel,
  ) {}

  start(queue: string): Promise<void> {
    const take = (message: Message): void => {
      this.held.push(read(message));
      this.wake();
    };
    // Starting a load's threads takes longer than most zones do, so a worker takes many jobs through one start.
    return this.link.consume(this.channel, queue, take, MAX_UNACKNOWLEDGED);
  }

  /** Resolves when `held` has something, and is in order. */
  async arrival(): Promise<void> {
    const { held, link } = this;
    if (held.length === 0) await unlessAborted(new Promise<void>((resolve) => (this.wake = resolve)), link.lost);
    for (let seen = 0; seen < held.length && held.length < MAX_UNACKNOWLEDGED; ) {
      seen = held.length;
      const mayBeMore = held[seen - 1].message.fields.redelivered && !this.isSorted;
      await pause(mayBeMore ? QUIET_AFTER_REDELIVERY_MS : QUIET_MS, link.lost);
    }
    if (!this.isSorted) sortRedelivered(held);
    this.isSorted = true;
  }

  /** Acknowledges the first `count`. */
  acknowledge(count: number): void {
    for (const { message } of this.held.splice(0, count)) this.channel.ack(message);
  }
}

/**
 * What a worker held when it went comes first, but not every version of the broker gives it back in its old order.
 * Days are trusted before the submitters' clocks, unless a job is forced, and so may be out of order on purpose.
 */
export function sortRedelivered(held: Delivery[]): void {
  const isAgain = (delivery: Delivery): delivery is Delivery & { job: Job } =>
    delivery.message.fields.redelivered && delivery.job !== undefined;
  const again = held.filter(isAgain);
  const isForced = again.some(({ job }) => job.options.force);
  // A job of another program may have no time, and then only the broker's order is left.
  if (!isForced) again.sort((a, b) => byDay(asQueued(a), asQueued(b)));
  else if (again.every((each) => asQueued(each).submitted))
    again.sort((a, b) => bySubmission(asQueued(a), asQueued(b)));
  held.splice(0, held.length, ...again, ...held.filter((delivery) => !isAgain(delivery)));
}

/** A job that was retried has its turn from then, and not from its first submission. */
function asQueued({ message, job }: Delivery & { job: Job }): Job {
  const requeued = message.properties.headers?.[REQUEUED_HEADER];
  return isSubmissionTime(requeued) ? { ...job, submitted: requeued } : job;
}

function read(message: Message): Delivery {
  try {
    return { message, job: readJob(message.content) };
  } catch (error) {
    return { message, error: failureOf(error) };
  }
}
