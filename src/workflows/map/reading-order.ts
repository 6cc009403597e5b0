/**
 * Importers before what they import, following each chain to its end. A cycle is entered where the fewest imports
 * lead in. `uses` may repeat an item, to give it weight.
 */
export function readingOrder<T>(items: readonly T[], uses: (item: T) => readonly T[]): T[] {
  const waiting = new Map(items.map((item) => [item, 0]));
  const links = new Map(items.map((item) => [item, uses(item).filter((used) => used !== item && waiting.has(used))]));
  const add = (item: T, amount: number): void => {
    const before = waiting.get(item);
    if (before !== undefined) waiting.set(item, before + amount);
  };
  for (const used of [...links.values()].flat()) add(used, 1);
  const order: T[] = [];
  const freed: T[] = [];
  while (waiting.size > 0) {
    const next = freed.pop() ?? [...waiting].reduce((best, each) => (each[1] < best[1] ? each : best))[0];
    waiting.delete(next);
    order.push(next);
    for (const used of (links.get(next) ?? []).toReversed()) {
      add(used, -1);
      if (waiting.get(used) === 0) freed.push(used);
    }
  }
  return order;
}
