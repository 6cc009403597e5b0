import type { ChangedFile, FileEntry } from '../../git/changed-file.ts';
import { diffBlobs } from '../../git/diff.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import type { Coverage } from '../../store/reviews.ts';
import type { Covered, Step } from './covered.ts';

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
  covered: Covered,
  wanted: Wanted,
): { files: ChangedFile[]; alreadyReviewed: string[] } {
  const judged = new Map<Coverage, boolean>();
  const onBranch = ({ commit }: Coverage): boolean =>
    commit === null || (target.commit !== null && repo.isAncestor(commit, target.commit));
  const counts = (done: Coverage): boolean => {
    if (!judged.has(done)) judged.set(done, satisfies(done, wanted) && onBranch(done));
    return judged.get(done) === true;
  };
  const result = { files: [] as ChangedFile[], alreadyReviewed: [] as string[] };
  for (const file of files) {
    const seen = covered.of(file, counts);
    // A rename is a change to review, unless the base made it.
    const inPlace = ({ path }: Step): boolean => path === file.path || file.status === 'modified';
    const last = seen.at(-1);
    if (seen.some((step) => step.to === file.newBlob && step.modeChange === file.modeChange && inPlace(step))) {
      result.alreadyReviewed.push(file.path);
    } else if (last?.to && file.newBlob && file.kind === 'file' && exists(repo, last.to)) {
      const moved = file.status === 'added' && !inPlace(last);
      result.files.push(changeSince(repo, moved ? { ...file, status: 'renamed', oldPath: last.path } : file, last.to));
    } else {
      result.files.push(file);
    }
  }
  return result;
}

function exists(repo: Repository, blob: string): boolean {
  return repo.tryGit(['cat-file', '-e', blob]) !== null;
}
