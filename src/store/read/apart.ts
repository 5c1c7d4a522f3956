// Reads in short transactions, so that slow work on what was read cannot hold up a load.
import type { Reader } from './reader.js';

/** A transaction ends once it has read this many names. */
const NAMES_A_TRANSACTION = 20_000;

/**
 * `read` is called again whenever the database has been written to, and must go on after the page that it is given,
 * at the state that it began with. Its pages must leave no statement open.
 */
export function* readApart<Page>(
  reader: Reader,
  read: (after: Page | undefined) => Iterator<Page>,
  sizeOf: (page: Page) => number,
): Generator<Page> {
  let pages: Iterator<Page> | undefined;
  let version: unknown;
  let last: Page | undefined;
  for (let done = false; !done; ) {
    yield* reader.answerOnce(() => {
      const current = reader.value('PRAGMA data_version');
      if (!pages || current !== version) pages = read(last);
      version = current;
      const taken: Page[] = [];
      for (let size = 0; size < NAMES_A_TRANSACTION; ) {
        const next = pages.next();
        done = next.done === true;
        if (done) break;
        last = next.value as Page;
        taken.push(last);
        size += sizeOf(last);
      }
      return taken;
    });
  }
}
