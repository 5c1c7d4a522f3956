/** The total of one field. A null counts as 0. */
export function sum<Key extends string>(items: Record<Key, number | null>[], key: Key): number {
  return items.reduce((total, item) => total + (item[key] ?? 0), 0);
}
