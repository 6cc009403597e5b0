import type { Definition } from '../definition.ts';
import type { ChangedSource, Edit } from './changed-source.ts';
import { shownCode, shownPath } from './shown.ts';

/** A function of more lines is abridged to its first and last lines and those near its edits. */
const MOST_WHOLE = 70;
const MOST_KEPT = 50;
const FIRST_LINES = 6;
const NEAR = 12;

/** The edits that may lie in a function which the hunks do not show whole. It takes no parsing. */
export function editsNeedingContext(source: ChangedSource): Edit[] {
  const whole = new Map<number, boolean>();
  return source.edits.filter((edit) => {
    const owners = source.ownersOf(edit);
    const start = owners.findLast(({ kind }) => kind === 'function')?.line;
    // An edit of a function's first line has no owner above it, and an odd one may have gone unrecognised.
    if (start === undefined) return edit.indent > 0 || !source.shows(edit.line, source.endOf(edit.line));
    if (!whole.has(start)) whole.set(start, source.shows(start, source.endOf(start)));
    return !whole.get(start);
  });
}

/** An entry for each function around `edits`, the most edited first. The outline is asked for only with the first. */
export function* enclosingEntries(
  source: ChangedSource,
  edits: readonly Edit[],
  outlineOf: () => Definition[],
): Generator<string> {
  const functions = outlineOf().filter(({ kind }) => kind === 'function');
  const edited = new Map<Definition, Edit[]>();
  for (const edit of edits) {
    // After a plain deletion at the margin, the function above is only a neighbour.
    if (edit.added.length === 0 && edit.indent <= 0) continue;
    const around = functions.findLast(
      ({ line, endLine }) => line <= edit.line && edit.line <= endLine && !source.shows(line, endLine),
    );
    if (around) edited.set(around, [...(edited.get(around) ?? []), edit]);
  }
  const whole = [...edited.keys()].filter(({ line, endLine }) => endLine - line < MOST_WHOLE);
  for (const [definition, own] of [...edited].sort((a, b) => sizeOf(b[1]) - sizeOf(a[1]))) {
    const isInside = (outer: Definition): boolean =>
      outer.line < definition.line && definition.endLine <= outer.endLine;
    if (!whole.some(isInside)) yield entryOf(source, definition, own);
  }
}

function sizeOf(edits: readonly Edit[]): number {
  return edits.reduce((sum, { added, removed }) => sum + added.length + removed.length, 0);
}

function entryOf(source: ChangedSource, { name, line: first, endLine: last }: Definition, edits: Edit[]): string {
  const abridged = last - first >= MOST_WHOLE;
  const isNear = (line: number): boolean =>
    edits.some((edit) => line >= edit.line - NEAR && line < edit.line + edit.added.length + NEAR);
  const rows: string[] = [];
  let kept = 0;
  for (let line = first; line <= last; line++) {
    const isEnd = line < first + FIRST_LINES || line === last;
    if (!abridged || isEnd || (kept < MOST_KEPT && isNear(line))) {
      rows.push(`${String(line).padStart(String(last).length)} ${shownCode(source.lines[line - 1] ?? '')}`.trimEnd());
      kept++;
    } else if (rows.at(-1) !== '…') rows.push('…');
  }
  const range = rows.includes('…') ? `abridged: read lines ${first}-${last} for all of it` : `lines ${first}-${last}`;
  return [`${shownCode(name)}, in ${shownPath(source.file.path)}, ${range}`, ...rows].join('\n');
}
