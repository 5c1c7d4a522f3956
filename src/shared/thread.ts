// Calling functions on another thread. `Thread` or `BlockingThread` is the caller's end, and `answerCalls`
// runs in the `*-thread.ts` file.
import {
  MessageChannel,
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  Worker,
  type WorkerOptions,
} from 'node:worker_threads';
import { errorOf, type Failure, failureOf, messageOf, ZoneloadError } from './errors.js';
import { sleepSync } from './sleep.js';

/** Functions of one argument. */
type Callable<Calls> = { [Name in keyof Calls]: (argument: never) => unknown };
type Request = { id?: number; name: string; argument: unknown };
type Answer = { id: number; value?: unknown; failure?: Failure };
type Reply<Event> = Answer | { id?: undefined; event: Event };
type Caller = { resolve(value: never): void; reject(error: ZoneloadError): void };

const START_MS = 10_000;
const MAX_AHEAD = 4;

export interface ThreadOptions<Event> extends Pick<WorkerOptions, 'workerData' | 'resourceLimits'> {
  /** Hears what the thread passes to `emit`. */
  onEvent(event: Event): void;
}

export class Thread<Calls extends Callable<Calls>, Event> {
  /** Resolves once the thread has ended, for whatever cause, to the error that its unanswered calls get. */
  readonly ended: Promise<ZoneloadError>;
  private readonly worker: Worker;
  private readonly callers = new Map<number, Caller>();
  private lastId = 0;
  private death: ZoneloadError | undefined;

  constructor(name: string, { onEvent, ...options }: ThreadOptions<Event>) {
    this.worker = start(name, options);
    this.worker.on('message', (reply: Reply<Event>) => {
      if (reply.id === undefined) return onEvent(reply.event);
      const caller = this.callers.get(reply.id);
      this.callers.delete(reply.id);
      if (reply.failure) caller?.reject(errorOf(reply.failure));
      else caller?.resolve(reply.value as never);
    });
    let cause = 'it exited';
    this.worker.on('error', (error) => (cause = messageOf(error)));
    this.ended = new Promise((resolve) => {
      this.worker.on('exit', () => {
        this.death = new ZoneloadError('worker', `the ${name} thread died: ${cause}`);
        for (const caller of this.callers.values()) caller.reject(this.death);
        resolve(this.death);
      });
    });
  }

  /** The buffers in `moved` go to the thread without a copy. */
  call<Name extends keyof Calls & string>(
    name: Name,
    argument: Parameters<Calls[Name]>[0],
    moved?: ArrayBuffer[],
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    if (this.death) return Promise.reject(this.death);
    const id = ++this.lastId;
    this.worker.postMessage({ id, name, argument } satisfies Request, moved);
    return new Promise((resolve, reject) => this.callers.set(id, { resolve, reject }));
  }

  /** A call with no answer. If it throws, the thread dies. */
  send<Name extends keyof Calls & string>(name: Name, argument: Parameters<Calls[Name]>[0]): void {
    this.worker.postMessage({ name, argument } satisfies Request);
  }

  async terminate(): Promise<void> {
    await this.worker.terminate();
  }
}

/** For a caller that cannot await. Its thread must answer on the port that it gets as `workerData`. */
export class BlockingThread<Calls extends Callable<Calls>> {
  private readonly port: MessagePort;
  private readonly startBy = performance.now() + START_MS;
  private sent = 0;
  private answered = 0;
  private failure: Failure | undefined;

  constructor(name: string) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const resourceLimits = { maxYoungGenerationSizeMb: 2 };
    start(name, { workerData: port2, transferList: [port2], resourceLimits })
      .on('error', () => {})
      .unref();
  }

  /** Waits only while the thread is far behind. Once a call has failed, all later ones throw its error. */
  send<Name extends keyof Calls & string>(
    name: Name,
    argument: Parameters<Calls[Name]>[0],
    moved?: ArrayBuffer[],
  ): void {
    this.port.postMessage({ id: ++this.sent, name, argument } satisfies Request, moved);
    this.waitUntil(this.sent - MAX_AHEAD);
    this.check();
  }

  /** `checkStop` may end the wait by throwing. */
  call<Name extends keyof Calls & string>(
    name: Name,
    argument: Parameters<Calls[Name]>[0],
    checkStop?: () => void,
  ): ReturnType<Calls[Name]> {
    this.send(name, argument);
    const value = this.waitUntil(this.sent, checkStop);
    this.check();
    return value as ReturnType<Calls[Name]>;
  }

  /** Makes the thread's last call, whatever has failed. */
  end(name: keyof Calls & string): void {
    this.port.postMessage({ id: ++this.sent, name, argument: null } satisfies Request);
    this.waitUntil(this.sent);
    this.port.close();
  }

  private check(): void {
    if (this.failure) throw errorOf(this.failure);
  }

  /** A thread that is blocked hears no `error` event. So silence from the start is how it learns that the other never ran. */
  private waitUntil(id: number, checkStop?: () => void): unknown {
    let value: unknown;
    while (this.answered < id) {
      const reply: Answer | undefined = receiveMessageOnPort(this.port)?.message;
      if (reply) {
        ({ id: this.answered, value } = reply);
        this.failure ??= reply.failure;
      } else if (this.answered === 0 && performance.now() > this.startBy) {
        this.failure = { code: 'worker', message: 'a thread did not start' };
        break;
      } else {
        checkStop?.();
        sleepSync(1);
      }
    }
    return value;
  }
}

/** Starts the bundle of `NAME-thread.ts`. */
function start(name: string, options: WorkerOptions): Worker {
  return new Worker(new URL(`../bundle/${name}-thread.cjs`, import.meta.url), { ...options, execArgv: [] });
}

const parent = parentPort as MessagePort;

/** The thread ends once it has answered the call named `last`. */
export function answerCalls<Calls extends Callable<Calls>>(calls: Calls, last?: keyof Calls, port = parent): void {
  port.on('message', async ({ id, name, argument }: Request) => {
    const call = (): unknown => calls[name as keyof Calls](argument as never);
    if (id === undefined) return call();
    try {
      port.postMessage({ id, value: await call() } satisfies Reply<never>);
    } catch (error) {
      port.postMessage({ id, failure: failureOf(error) } satisfies Reply<never>);
    }
    if (name === last) port.close();
  });
}

export function emit<Event>(event: Event): void {
  parent.postMessage({ event } satisfies Reply<Event>);
}
