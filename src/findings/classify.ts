import type { ChangedFile, Hunk } from '../git/changed-file.ts';
import { CERTAIN_FROM, type Finding, type FindingClass, type Lines, type Place } from './finding.ts';

interface Change {
  file(path: string): ChangedFile | undefined;
  /** The functions of the file's new side. */
  functions(path: string): Lines[];
}

/** What a file's hunks do, by line number. */
interface Edits {
  added: number[];
  /** `after` is the new side's last line before the deleted one. */
  deleted: { line: number; after: number; sameBlock: boolean; text: string; above: string }[];
}

/** How a finding relates to the change, which decides whether it can block it. */
export function classOf(
  finding: Pick<Finding, 'path' | 'line' | 'endLine' | 'side' | 'severity' | 'confidence' | 'cause'>,
  change: Change,
): FindingClass {
  if (finding.severity === 'low' || finding.confidence < CERTAIN_FROM) return 'suggestion';
  if (isChanged(finding, change) || (finding.cause && isCause(finding.cause, change))) return 'blocking';

  const file = change.file(finding.path);
  if (!file || file.hunks.length === 0) return 'pre-existing';
  if (file.hunks.some((hunk) => overlaps(finding, linesOf(hunk, finding.side)))) return 'should-fix';

  const edits = editsOf(file);
  const place = finding.side === 'new' ? finding : onNewSide(finding, file);
  const touched = change.functions(file.path).some((body) => overlaps(body, place) && touches(edits, body));
  return touched ? 'should-fix' : 'pre-existing';
}

function isChanged(place: Omit<Place, 'quote'>, change: Change): boolean {
  const file = change.file(place.path);
  if (!file) return false;
  const { added, deleted } = editsOf(file);
  return (place.side === 'new' ? added : deleted.map(({ line }) => line)).some((line) => holds(place, line));
}

/** A pure rename or a mode change has no line to cite, so any place in the file stands for it. */
function isCause(cause: Place, change: Change): boolean {
  return change.file(cause.path)?.hunks.length === 0 || isChanged(cause, change);
}

function touches({ added, deleted }: Edits, body: Lines): boolean {
  if (added.some((line) => holds(body, line))) return true;
  return deleted.some(({ after, sameBlock, text, above }) => {
    if (after >= body.line && after < body.endLine) return true;
    // With no closing line, as in Python, only its indentation shows that deleted code was the function's tail.
    const wasClosed = /^\s*(?:[})\]]|end\b)/.test(above) || body.line === body.endLine;
    return sameBlock && after === body.endLine && !wasClosed && text.trim() !== '' && indent(text) >= indent(above);
  });
}

function editsOf(file: ChangedFile): Edits {
  const edits: Edits = { added: [], deleted: [] };
  for (const hunk of file.hunks) {
    let oldLine = linesOf(hunk, 'old').line;
    let newLine = linesOf(hunk, 'new').line;
    let above = '';
    let sameBlock = true;
    for (const marked of hunk.lines) {
      const text = marked.slice(1);
      if (marked[0] === '-') {
        edits.deleted.push({ line: oldLine++, after: newLine - 1, sameBlock, text, above });
        // Whatever follows a shallower line belonged to that line, not to the function above.
        if (text.trim() !== '' && indent(text) < indent(above)) sameBlock = false;
        continue;
      }
      if (marked[0] === '+') edits.added.push(newLine);
      else oldLine++;
      newLine++;
      [above, sameBlock] = [text, true];
    }
  }
  return edits;
}

/** For an empty side, git names the line before the hunk. */
function linesOf(hunk: Hunk, side: Place['side']): Lines {
  const [start, count] = side === 'new' ? [hunk.newStart, hunk.newCount] : [hunk.oldStart, hunk.oldCount];
  const line = count === 0 ? start + 1 : start;
  return { line, endLine: line + count - 1 };
}

/** Where old lines that no hunk holds stand now. */
function onNewSide(place: Lines, file: ChangedFile): Lines {
  const shift = file.hunks
    .filter((hunk) => linesOf(hunk, 'old').endLine < place.line)
    .reduce((sum, hunk) => sum + hunk.newCount - hunk.oldCount, 0);
  return { line: place.line + shift, endLine: place.endLine + shift };
}

function holds(lines: Lines, line: number): boolean {
  return line >= lines.line && line <= lines.endLine;
}

function overlaps(a: Lines, b: Lines): boolean {
  return a.line <= b.endLine && b.line <= a.endLine;
}

function indent(text: string): number {
  return text.length - text.trimStart().length;
}
