import { sep } from 'node:path';
import { printable } from '../text/printable.ts';

const MOST_LINES = 20;

/** A heading and its lines, or a line by itself and whether to show it. */
export type Listing = [heading: string, lines: readonly string[] | boolean];

/** The parts that have something to say, with paths from `root`. */
export function listing(parts: readonly Listing[], root: string): string {
  const text = parts.flatMap(([heading, lines]) => {
    if (typeof lines === 'boolean') return lines ? [heading] : [];
    const rest = lines.length > MOST_LINES ? [`…and ${lines.length - MOST_LINES} more. --json lists them all.`] : [];
    return lines.length > 0 ? [heading, ...[...lines.slice(0, MOST_LINES), ...rest].map((line) => `  ${line}`)] : [];
  });
  return printable(text.join('\n').replaceAll(root + sep, ''));
}
