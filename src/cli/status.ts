export const Status = { done: 0, failed: 1, usage: 2, missed: 3, SIGINT: 130, SIGTERM: 143 } as const;

export class Interrupted extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Runs work that Ctrl-C and SIGTERM abort. `advice` says how to go on. A second signal ends the process at once. */
export async function interruptibly<Result>(
  advice: () => string,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let received: 'SIGINT' | 'SIGTERM' | undefined;
  let receivedAt = 0;
  const stop = (name: 'SIGINT' | 'SIGTERM'): void => {
    // npm and other wrappers pass on the signal that the terminal has sent here already.
    if (received && performance.now() - receivedAt > 500) process.exit(Status[name]);
    receivedAt = performance.now();
    received = name;
    controller.abort();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  try {
    return await work(controller.signal);
  } catch (error) {
    throw received ? new Interrupted(Status[received], `interrupted. ${advice()}`) : error;
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}
