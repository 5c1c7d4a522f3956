// Orders, cuts and counts rows.
import { checkCount } from '../store/read/reader.js';

/** Compared item by item. Texts are compared by their code units, which for stored names is SQLite's order. */
export type Key = (string | number)[];

export function byKey<Item>(keyOf: (item: Item) => Key): (a: Item, b: Item) => number {
  return (a, b) => {
    const [first, second] = [keyOf(a), keyOf(b)];
    const at = first.findIndex((part, index) => part !== second[index]);
    return at < 0 ? 0 : first[at] < second[at] ? -1 : 1;
  };
}

/** The first `limit` in this order, while holding not many more. Of equal items, the one that was given first comes first. */
export function leastOf<Item>(items: Iterable<Item>, order: (a: Item, b: Item) => number, limit: number): Item[] {
  let least: Item[] = [];
  for (const item of items) if (least.push(item) > 2 * limit + 1000) least = least.sort(order).slice(0, limit);
  return least.sort(order).slice(0, limit);
}

/** Stops reading at the limit, if there is one. */
export function* limited<Row>(rows: Iterable<Row>, limit: number = Number.POSITIVE_INFINITY): Generator<Row> {
  let left = checkCount('--limit', limit);
  if (left === 0) return;
  for (const row of rows) {
    yield row;
    if (--left === 0) return;
  }
}

/** The sum of the pages' sizes, or the limit if that is less. */
export function countUpTo<Page>(pages: Iterable<Page>, sizeOf: (page: Page) => number, limit = Infinity): number {
  checkCount('--limit', limit);
  let count = 0;
  for (const page of pages) {
    count += sizeOf(page);
    if (count >= limit) return limit;
  }
  return count;
}

/** The first `limit` of a list, if there is a limit. */
export function firstRows<Row>(rows: Row[], limit: number | undefined): Row[] {
  return rows.slice(0, checkCount('--limit', limit ?? rows.length));
}

export function sumOf<Row>(rows: Row[], numberOf: (row: Row) => number): number {
  return rows.reduce((sum, row) => sum + numberOf(row), 0);
}
