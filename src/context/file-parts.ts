import type { ChangedFile, Hunk } from '../git/changed-file.ts';
import { maskSecrets } from '../text/secrets.ts';
import { describeFile } from './brief-code.ts';

/** A stretch of one file's diff. Its lines count from 0, through all the hunks. */
export interface Part {
  from: number;
  to: number;
  /** The stretch of a single line that is longer than any part. */
  columns?: [from: number, to: number];
}

/** For the sentence that introduces a part. */
const NOTE_ROOM = 200;

/** What a file adds to `renderDiff`, or a little more. Counted, since rendering a large change takes far longer. */
export function diffSize(file: ChangedFile): number {
  const { frame, margin } = layoutOf(file);
  return file.hunks.reduce((sum, hunk) => sum + headerSize(hunk, margin) + bodySize(hunk, margin), frame);
}

/** A secret cut in two would be recognised in neither half, so a file is masked before it is split. */
export function maskedFile(file: ChangedFile): ChangedFile {
  return { ...file, hunks: file.hunks.map((hunk) => ({ ...hunk, lines: maskedLines(hunk.lines) })) };
}

/** A hunk's lines, with their marks. They are masked together, since a private key spans lines. */
export function maskedLines(lines: readonly string[]): string[] {
  const texts = maskSecrets(lines.map((line) => line.slice(1)).join('\n')).split('\n');
  return lines.map((line, index) => line.charAt(0) + (texts[index] ?? ''));
}

/** Parts of at most `budget` characters: between hunks where possible, else between lines, else within a line. */
export function splitFile(file: ChangedFile, budget: number): { part: Part; size: number }[] {
  const { frame, margin } = layoutOf(file);
  const fixed = frame + NOTE_ROOM;
  // Only an absurd name or fence leaves less, and the parts must still hold something.
  const room = Math.max(budget - fixed, Math.floor(budget / 4));
  const parts: { part: Part; size: number }[] = [];
  let [from, at, used] = [0, 0, 0];
  const close = (): void => {
    if (at > from) parts.push({ part: { from, to: at }, size: fixed + used });
    [from, used] = [at, 0];
  };
  for (const hunk of file.hunks) {
    const header = headerSize(hunk, margin);
    const whole = header + bodySize(hunk, margin);
    if (whole <= room && used + whole > room) close();
    for (const [index, line] of hunk.lines.entries()) {
      const size = line.length + margin;
      if (used + size + (index === 0 ? header : 0) > room) close();
      if (header + size <= room) used += size + (index === 0 || used === 0 ? header : 0);
      else {
        for (const columns of stretches(line.slice(1), room - header - margin - 1)) {
          const length = columns[1] - columns[0] + 1;
          parts.push({ part: { from: at, to: at + 1, columns }, size: fixed + header + margin + length });
        }
        from = at + 1;
      }
      at++;
    }
  }
  close();
  return parts;
}

/** The file with only the lines of one part, numbered as in the whole. */
export function cutPart(file: ChangedFile, { from, to, columns }: Part): ChangedFile {
  const hunks: Hunk[] = [];
  let at = 0;
  for (const hunk of file.hunks) {
    const [start, end] = [Math.max(0, from - at), Math.min(hunk.lines.length, to - at)];
    at += hunk.lines.length;
    if (start >= end) continue;
    const [before, lines] = [hunk.lines.slice(0, start), hunk.lines.slice(start, end)];
    const without = (mark: string, some: string[]): number => some.filter((line) => !line.startsWith(mark)).length;
    hunks.push({
      heading: hunk.heading,
      oldStart: hunk.oldStart + without('+', before),
      oldCount: without('+', lines),
      newStart: hunk.newStart + without('-', before),
      newCount: without('-', lines),
      lines: columns ? lines.map((line) => line.charAt(0) + line.slice(1).slice(...columns)) : lines,
    });
  }
  return { ...file, hunks };
}

function stretches(text: string, room: number): [number, number][] {
  const found: [number, number][] = [];
  for (let from = 0; from < text.length; ) {
    let to = Math.min(text.length, from + Math.max(2, room));
    if (/[\udc00-\udfff]/.test(text.charAt(to))) to--;
    found.push([from, to]);
    from = to;
  }
  return found;
}

/** `frame` is the heading and the fence, and `margin` what rendering adds to each line. */
function layoutOf(file: ChangedFile): { frame: number; margin: number } {
  let [marks, last] = [3, 0];
  for (const { heading, lines, oldStart, oldCount, newStart, newCount } of file.hunks) {
    last = Math.max(last, oldStart + oldCount, newStart + newCount);
    for (const line of [heading, ...lines]) {
      if (!line.includes('```')) continue;
      for (const [run] of line.matchAll(/`{3,}/g)) marks = Math.max(marks, run.length + 1);
    }
  }
  return { frame: describeFile(file).length + 2 * marks + 20, margin: Math.max(3, String(last).length) + 3 };
}

/** With room for the widest numbers, since a cut hunk gets new ones. */
function headerSize({ heading }: Hunk, margin: number): number {
  return heading.length + 4 * margin + 1;
}

function bodySize({ lines }: Hunk, margin: number): number {
  return lines.reduce((sum, line) => sum + line.length + margin, 0);
}
