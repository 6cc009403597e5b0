import { groupBy } from '../../group-by.ts';

/** The most files that one computed section should ask a person to hold in mind. */
export const READABLE = 20;
const SMALL = 4;

/** Divides paths along their folders until each part is readable. Small neighbours share a part. Keeps their order. */
export function splitByFolder(paths: readonly string[], weigh: (path: string) => number, depth = 0): string[][] {
  const weight = (some: readonly string[]): number => some.reduce((sum, path) => sum + weigh(path), 0);
  if (weight(paths) <= READABLE) return paths.length > 0 ? [[...paths]] : [];
  const parts: string[][] = [];
  const pooled: string[][] = [];
  for (const [folder, inside] of groupBy(paths, (path) => path.split('/').slice(0, -1)[depth])) {
    if (weight(inside) < SMALL) pooled.push(inside);
    else if (folder !== undefined) parts.push(...splitByFolder(inside, weigh, depth + 1));
    else
      parts.push(
        ...evenly(
          inside.map((path) => [path]),
          weight,
        ),
      );
  }
  return [...parts, ...evenly(pooled, weight)];
}

function evenly(units: readonly string[][], weight: (paths: readonly string[]) => number): string[][] {
  const total = weight(units.flat());
  const share = total / Math.ceil(total / READABLE);
  const parts: string[][] = [];
  for (const unit of units) {
    const last = parts.at(-1);
    if (last && weight(last) < share && weight(last) + weight(unit) <= READABLE) last.push(...unit);
    else parts.push([...unit]);
  }
  return parts;
}
