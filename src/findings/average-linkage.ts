/**
 * Joins the two closest groups again and again, while the mean affinity between their members is not negative.
 * An affinity of -Infinity keeps two items apart whatever lies between them. Ties go by the order of `items`.
 *
 * Following chains of nearest neighbours gives the same groups as searching for the best pair, in quadratic time.
 */
export function averageLinkage<T>(items: readonly T[], affinity: (a: T, b: T) => number): T[][] {
  const clusters = items.map((item, index) => ({ index, first: item, members: [item], row: new Float32Array(index) }));
  type Cluster = (typeof clusters)[number];
  const between = (a: Cluster, b: Cluster): number =>
    (a.index > b.index ? a.row[b.index] : b.row[a.index]) ?? -Infinity;
  const set = (a: Cluster, b: Cluster, value: number): void => {
    if (a.index > b.index) a.row[b.index] = value;
    else b.row[a.index] = value;
  };
  for (const a of clusters) for (const b of clusters) if (b.index < a.index) set(a, b, affinity(a.first, b.first));

  const active = new Set(clusters);
  const groups: T[][] = [];
  const chain: Cluster[] = [];
  for (;;) {
    const tip: Cluster | undefined = chain.pop() ?? active.values().next().value;
    if (tip === undefined) return groups;
    const previous = chain.at(-1);
    // The previous link wins a tie, or the chain could run in a circle.
    let nearest = previous;
    let best = previous ? between(tip, previous) : -Infinity;
    for (const other of active) {
      if (other !== tip && between(tip, other) > best) [nearest, best] = [other, between(tip, other)];
    }
    if (nearest === undefined || best < 0) {
      active.delete(tip);
      groups.push(tip.members);
    } else if (nearest === previous) {
      chain.pop();
      active.delete(tip);
      const share = tip.members.length / (tip.members.length + nearest.members.length);
      for (const other of active) {
        if (other !== nearest) set(nearest, other, share * between(tip, other) + (1 - share) * between(nearest, other));
      }
      nearest.members.push(...tip.members);
    } else chain.push(tip, nearest);
  }
}
