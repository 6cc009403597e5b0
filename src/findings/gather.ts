/**
 * Moves each of `movable`, in turn, to the group for which its summed affinity is highest.
 *
 * Linkage never undoes a merge, so one pair that must stay apart can leave a defect's reports in two halves.
 * Summing favours the larger half, which then takes every report that fits it. An affinity of -Infinity still holds.
 */
export function gather<T>(groups: readonly T[][], movable: readonly T[], affinity: (a: T, b: T) => number): T[][] {
  const sets = groups.map((group) => new Set(group));
  for (const item of movable) {
    const own = sets.find((set) => set.has(item));
    if (own === undefined) continue;
    own.delete(item);
    const pull = (set: Set<T>): number => [...set].reduce((sum, other) => sum + affinity(item, other), 0);
    let [home, strongest] = [own, pull(own)];
    for (const set of sets) {
      const strength = pull(set);
      if (set.size > 0 && strength > strongest) [home, strongest] = [set, strength];
    }
    home.add(item);
  }
  return sets.filter((set) => set.size > 0).map((set) => [...set]);
}
