import { maskedLines } from '../context/file-parts.ts';
import { MusterError } from '../errors.ts';
import type { Finding } from '../findings/finding.ts';
import type { Hunk } from '../git/changed-file.ts';
import { diffFiles } from '../git/diff.ts';
import type { Repository } from '../git/repository.ts';
import type { Target } from '../git/target-types.ts';
import { maskSecrets } from '../text/secrets.ts';
import type { FileDiff, RunView } from './api.ts';

const MOST_LINES = 5000;
const AROUND = 3;
const GONE = 'Git no longer has the code that this run read: `muster gc` lets old snapshots go.';

export interface Subject {
  target: Target;
  findings: readonly Finding[];
  /** The files that the page may ask for. */
  paths: Set<string>;
  leftOut: Map<string, string | undefined>;
}

/** A run's map, or one of its reviews. */
export function subjectOf({ map, reviews, run }: RunView, review: number): Subject {
  const result = map?.result ?? reviews[review]?.result;
  if (!result) throw new MusterError(`${run.id} has no such review or map.`);
  const findings = 'findings' in result ? result.findings : [];
  const paths = new Set([...result.files, ...findings].map(({ path }) => path));
  return {
    target: result.target,
    findings,
    paths,
    leftOut: new Map(result.files.map((file) => [file.path, file.leftOut])),
  };
}

export function fileDiff(repo: Repository, { target, findings, paths, leftOut }: Subject, path: string): FileDiff {
  if (!paths.has(path)) throw new MusterError('That file is no part of this run.');
  const left = leftOut.get(path);
  const own = findings.filter((finding) => finding.path === path && finding.side === 'new');
  if (left && own.length === 0) return { path, hunks: [], note: `Not shown: ${left}.` };
  const changed = hunksOf(repo, target, path);
  if (!changed) return { path, hunks: [], note: GONE };
  // Masked before it is cut, since only the lines above it give away a line of a private key.
  const all = withSurroundings(changed, own, () => maskSecrets(repo.readText(target.head, path) ?? ''));
  let room = MOST_LINES;
  const hunks = all.flatMap((hunk) => {
    const lines = hunk.lines.slice(0, Math.max(0, room));
    room -= hunk.lines.length;
    return lines.length > 0 ? [{ ...hunk, heading: maskSecrets(hunk.heading), lines: maskedLines(lines) }] : [];
  });
  const note =
    room < 0 ? `Only the first ${MOST_LINES} lines are shown.` : all.length === 0 ? 'No line changed.' : null;
  return { path, hunks, note };
}

/** Null where git has collected either side. */
function hunksOf(repo: Repository, { base, head, paths }: Target, path: string): Hunk[] | null {
  try {
    return diffFiles(repo, base, head, paths).find((file) => file.path === path)?.hunks ?? [];
  } catch (error) {
    if ([base, head].every((id) => repo.tryGit(['cat-file', '-e', id]) !== null)) throw error;
    return null;
  }
}

/** Adds the unchanged lines around each finding that no hunk shows. */
function withSurroundings(changed: readonly Hunk[], findings: readonly Finding[], read: () => string): Hunk[] {
  const hunks = [...changed];
  const isShown = (line: number): boolean => hunks.some((h) => line >= h.newStart && line < h.newStart + h.newCount);
  let text: string[] | undefined;
  for (const { line } of findings) {
    if (isShown(line)) continue;
    text ??= read().replace(/\n$/, '').split('\n');
    if (line > text.length) continue;
    let [first, last] = [line, line];
    while (first > Math.max(1, line - AROUND) && !isShown(first - 1)) first--;
    while (last < Math.min(text.length, line + AROUND) && !isShown(last + 1)) last++;
    const shift = changed.reduce((sum, h) => (h.newStart < first ? sum + h.oldCount - h.newCount : sum), 0);
    const lines = text.slice(first - 1, last).map((each) => ` ${each}`);
    hunks.push({
      oldStart: first + shift,
      oldCount: lines.length,
      newStart: first,
      newCount: lines.length,
      heading: '',
      lines,
    });
  }
  return hunks.sort((a, b) => a.newStart - b.newStart);
}
