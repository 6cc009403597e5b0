import { decodeNarrow } from '../text/decode.ts';
import type { Hunk } from './changed-file.ts';

/** Options that overrule every setting which could change a patch. */
export const PATCH_OPTIONS = [
  '--patch',
  '--unified=3',
  '--inter-hunk-context=0',
  '--diff-algorithm=myers',
  '--indent-heuristic',
  '--full-index',
  '--no-ext-diff',
  '--no-textconv',
  '--no-color',
];

/** Likewise, for the settings that have no option. They go before git's verb. */
export const PATCH_SETTINGS = ['-c', 'diff.suppressBlankEmpty=false', '-c', 'core.attributesFile=/dev/null'];

const HUNK_HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@ ?(.*)$/s;

/** Each file's part of a patch. No line of content can pass for a header, since each has a prefix. */
export function* splitPatch(patch: Buffer): Generator<{ header: string; body: Buffer }> {
  for (let start = 0; start < patch.length; ) {
    const next = patch.indexOf('\ndiff --git ', start);
    const section = patch.subarray(start, next < 0 ? patch.length : next + 1);
    const firstHunk = section.indexOf('\n@@ ');
    const split = firstHunk < 0 ? section.length : firstHunk + 1;
    yield { header: section.toString('latin1', 0, split), body: section.subarray(split) };
    start += section.length;
  }
}

/** Lines come out as `decodeText` gives them for the whole file. */
export function parseHunks(body: Buffer): Hunk[] {
  const hunks: Hunk[] = [];
  let lines: string[] = [];
  // Splitting at a string is much the faster.
  for (const line of decodeNarrow(body).split(body.includes(0x0d) ? /\r?\n/ : '\n')) {
    const mark = line.charAt(0);
    if (mark === ' ' || mark === '+' || mark === '-') {
      lines.push(line);
    } else if (mark === '@') {
      const [, oldStart, oldCount = 1, newStart, newCount = 1, heading = ''] = HUNK_HEADER.exec(line) ?? [];
      lines = [];
      hunks.push({
        oldStart: Number(oldStart),
        oldCount: Number(oldCount),
        newStart: Number(newStart),
        newCount: Number(newCount),
        heading,
        lines,
      });
    }
  }
  if (hunks[0]) dropByteOrderMarks(hunks[0]);
  return hunks;
}

function dropByteOrderMarks({ oldStart, newStart, lines }: Hunk): void {
  const firstOld = oldStart === 1 ? lines.findIndex((line) => !line.startsWith('+')) : -1;
  const firstNew = newStart === 1 ? lines.findIndex((line) => !line.startsWith('-')) : -1;
  for (const index of new Set([firstOld, firstNew])) {
    const line = lines[index];
    if (line?.charAt(1) === '\ufeff') lines[index] = line.charAt(0) + line.slice(2);
  }
}
