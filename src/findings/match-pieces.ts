import type { Lines } from './finding.ts';
import type { Squashed } from './squash.ts';

/** A squashed part of a quote. */
export interface Piece {
  text: string;
  /** How many lines may lie between the piece before and this one. */
  gap: number;
  /** Whether an elision may have cut a word in two at that end. */
  cutStart: boolean;
  cutEnd: boolean;
  /** Nothing but brackets may be left out of its line, so that `return a` never passes for `return a + b`. */
  startsLine?: boolean;
  endsLine?: boolean;
  /** Taken if it comes next, passed over if not. */
  optional?: boolean;
}

/** Limits that keep a repetitive file from taking quadratic time. The nearest starts are tried first. */
const MOST_TRIES = 50_000;
const MOST_PIECES = 1000;
const BRACKETS = /^[{}()[\],]*$/;
const WORD = /^[\w$]{2}$/;

/** The places where all the pieces stand, in order and close together. */
export function matchPieces(source: Squashed, pieces: Piece[], near: number): Lines[] {
  const { text, rows } = source;
  const [first] = pieces;
  if (!first || pieces.length > MOST_PIECES) return [];
  if (!pieces.every((piece) => piece.optional || text.includes(piece.text))) return [];

  const startOf = (row: number): number => rows[row]?.start ?? text.length;
  const lineAt = (at: number): number => rows[rowAt(source, at)]?.line ?? 1;
  const splitsWord = wordSplitter(source);
  const endsLine = (at: number): boolean => BRACKETS.test(text.slice(at, startOf(rowAt(source, at - 1) + 1)));
  const startsLine = (at: number): boolean => BRACKETS.test(text.slice(startOf(rowAt(source, at)), at));
  const known = new Map<number, number | null>();
  let tries = 0;

  /** Where the match ends if piece `index` stands at `at`. */
  const place = (piece: Piece, index: number, at: number): number | null => {
    const end = at + piece.text.length;
    if (tries++ > MOST_TRIES || (!piece.cutStart && splitsWord(at)) || (!piece.cutEnd && splitsWord(end))) return null;
    const key = end * MOST_PIECES + index;
    if (!known.has(key)) known.set(key, rest(index + 1, end, !piece.endsLine || endsLine(end)));
    return known.get(key) ?? null;
  };

  /** Where the match ends if the pieces from `index` on follow `from`. */
  const rest = (index: number, from: number, mayLeave: boolean): number | null => {
    const piece = pieces[index];
    if (!piece) return mayLeave ? from : null;
    if (piece.optional) {
      const taken = text.startsWith(piece.text, from) ? rest(index + 1, from + piece.text.length, true) : null;
      return taken ?? (tries++ > MOST_TRIES ? null : rest(index + 1, from, mayLeave));
    }
    const last = mayLeave ? startOf(rowAt(source, from - 1) + piece.gap + 2) - 1 : from;
    for (const offset of occurrences(text.slice(from, last + piece.text.length), piece.text)) {
      if (tries > MOST_TRIES) break;
      const end =
        offset > 0 && piece.startsLine && !startsLine(from + offset) ? null : place(piece, index, from + offset);
      if (end !== null) return end;
    }
    return null;
  };

  const starts = [...occurrences(text, first.text)].map((at) => ({ at, line: lineAt(at) }));
  starts.sort((a, b) => Math.abs(a.line - near) - Math.abs(b.line - near));
  const byEnd = new Map<number, Lines>();
  for (const { at, line } of starts) {
    const end = place(first, 0, at);
    if (end === null) continue;
    // Of two starts with one end, the later is the tighter match, unless the other is on the stated line.
    const other = byEnd.get(end);
    if (!other || (other.line !== near && line > other.line)) byEnd.set(end, { line, endLine: lineAt(end - 1) });
  }
  return [...byEnd.values()];
}

function* occurrences(text: string, part: string): Generator<number> {
  for (let at = text.indexOf(part); at !== -1; at = text.indexOf(part, at + 1)) yield at;
}

function rowAt({ rows }: Squashed, at: number): number {
  let [low, high] = [0, rows.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((rows[middle]?.start ?? 0) <= at) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Tells whether a position lies inside a word of the source, so that `limit = 10` never passes for `limit = 100`. */
function wordSplitter(source: Squashed): (at: number) => boolean {
  const spacesByRow = new Map<number, Set<number>>();
  return (at: number): boolean => {
    if (at === 0 || !WORD.test(source.text.slice(at - 1, at + 1))) return false;
    const index = rowAt(source, at);
    const row = source.rows[index];
    if (!row) return false;
    let spaces = spacesByRow.get(index);
    if (!spaces) {
      spaces = new Set([row.start]);
      let end = row.start;
      for (const word of row.source.split(/[\s\u200b]+/)) {
        end += word.length;
        spaces.add(end);
      }
      spacesByRow.set(index, spaces);
    }
    return !spaces.has(at);
  };
}
