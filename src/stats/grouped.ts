import { groupBy } from '../group-by.ts';

/** The items that share a key, in the order of the keys. */
export function grouped<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  return [...groupBy(items, keyOf)].sort(([a], [b]) => a.localeCompare(b, 'en'));
}
