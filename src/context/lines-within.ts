/** The first lines that fit the budget, and a last one that counts the rest. */
export function linesWithin(lines: readonly string[], budget: number): string[] {
  let room = budget;
  const kept = lines.filter((line) => {
    room -= line.length + 1;
    return room >= 0;
  });
  return kept.length < lines.length ? [...kept, `and ${lines.length - kept.length} more`] : kept;
}
