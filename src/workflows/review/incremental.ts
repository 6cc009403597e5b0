import type { ChangedFile, FileEntry } from '../../git/changed-file.ts';
import { diffBlobs } from '../../git/diff.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import type { Coverage } from '../../store/reviews.ts';

export type Wanted = Pick<Coverage, 'depth' | 'team' | 'requirements'>;

const DEPTHS: Coverage['depth'][] = ['checks', 'quick', 'standard', 'deep'];

/** Whether a review done one way also answers a request for another. */
function satisfies(done: Wanted, wanted: Wanted): boolean {
  return (
    DEPTHS.indexOf(done.depth) >= DEPTHS.indexOf(wanted.depth) &&
    Object.entries(wanted.team).every(([focus, copies]) => (done.team[focus] ?? 0) >= copies) &&
    (wanted.requirements === null || wanted.requirements === done.requirements)
  );
}

/** The file's change since `blob`, which an earlier round reviewed. */
export function changeSince<File extends FileEntry>(repo: Repository, file: File, blob: string): File & ChangedFile {
  const hunks = diffBlobs(repo, blob, file.newBlob as string);
  const lines = hunks.flatMap((hunk) => hunk.lines);
  const tally = (mark: string): number => lines.filter((line) => line.startsWith(mark)).length;
  const status = file.status === 'added' ? 'modified' : file.status;
  return { ...file, status, oldBlob: blob, hunks, added: tally('+'), removed: tally('-') };
}

/**
 * Takes out of a change what earlier reviews examined. Coverage is kept per file, from blob to blob, so a review of
 * some paths, of the index or of one commit covers exactly what it saw.
 */
export function unreviewed(
  repo: Repository,
  target: Target,
  files: readonly ChangedFile[],
  history: readonly Coverage[],
  wanted: Wanted,
): { files: ChangedFile[]; alreadyReviewed: string[] } {
  const onBranch = ({ commit }: Coverage): boolean =>
    commit === null || (target.commit !== null && repo.isAncestor(commit, target.commit));
  const steps = new Map<string, Coverage['files']>();
  for (const coverage of history.filter((done) => satisfies(done, wanted) && onBranch(done))) {
    for (const step of coverage.files) steps.set(step.path, [...(steps.get(step.path) ?? []), step]);
  }
  const result = { files: [] as ChangedFile[], alreadyReviewed: [] as string[] };
  for (const file of files) {
    const seen = file.leftOut ? [] : reviewedStates(file, steps.get(file.path) ?? []);
    const last = seen.at(-1)?.to;
    if (seen.some(({ to, modeChange }) => to === file.newBlob && modeChange === file.modeChange)) {
      result.alreadyReviewed.push(file.path);
    } else {
      result.files.push(
        last && file.newBlob && file.kind === 'file' && exists(repo, last) ? changeSince(repo, file, last) : file,
      );
    }
  }
  return result;
}

/** The reviewed steps that lead on from the file's base, oldest first. */
function reviewedStates(file: FileEntry, steps: Coverage['files']): Coverage['files'] {
  const reached = new Set([file.oldBlob]);
  for (let size = 0; size !== reached.size; ) {
    size = reached.size;
    for (const { from, to } of steps) if (reached.has(from)) reached.add(to);
  }
  return steps.filter(({ from }) => reached.has(from));
}

function exists(repo: Repository, blob: string): boolean {
  return repo.tryGit(['cat-file', '-e', blob]) !== null;
}
