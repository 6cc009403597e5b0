/** A seeded generator (Park and Miller), so that a failing property can be run again. */
export function seeded(seed) {
  let state = ((seed * 7919) % 2147483646) + 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const int = (below) => Math.floor(next() * below);
  const shuffle = (items) =>
    items
      .map((item) => [next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  return { next, int, shuffle, pick: (items) => items[int(items.length)] };
}
