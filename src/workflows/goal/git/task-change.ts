import { changeIdentity } from '../../../git/change-identity.ts';
import { commitPaths } from '../../../git/commit-paths.ts';
import { type CommitWords, commitMessage } from '../../../git/commit-style.ts';
import { indexLocks } from '../../../git/locks.ts';
import type { Repository } from '../../../git/repository.ts';
import { pathsBetween } from '../../../git/snapshot.ts';
import { listSome } from '../../../text/count.ts';
import type { GoalBranch } from './goal-branch.ts';
import { enterTask } from './move-branch.ts';
import type { TaskWorktree } from './open-worktree.ts';
import { engineersTree, readState } from './worktree-state.ts';

const MARKER = /^(?:<{7,}|>{7,}|\|{7,}|={7})(?: |\r?$)/gm;

export interface TaskChange {
  /** Where the task's branch leaves the goal's. */
  base: string;
  head: string;
  files: string[];
  /** The same after a clean rebase, and different after an edit. */
  identity: string;
}

/**
 * Commits what is uncommitted, with the user's hooks, and gives the task's whole change: null where it has none.
 * This also finishes a conflict. `refused` is for the engineer: a hook's output, or the markers that remain.
 */
export function commitTask(
  goal: GoalBranch,
  place: TaskWorktree,
  message: CommitWords,
): { change: TaskChange | null } | { refused: string } {
  const worktree = enterTask(place);
  let head = worktree.git(['rev-parse', 'HEAD']);
  const tree = engineersTree(worktree, head);
  const marked = markedFiles(worktree, tree);
  if (marked.length > 0) {
    return {
      refused: `Conflict markers remain in ${listSome(marked)}: keep what both sides need, and delete the markers.`,
    };
  }
  // The working files are the work, whatever was staged. This also mends the index after a kill during a commit.
  worktree.git(['reset', '--quiet', head, '--', '.'], { locks: indexLocks(worktree) });
  const paths = pathsBetween(worktree, head, tree);
  if (paths.length > 0) {
    const text = commitMessage(worktree, { ...message, paths });
    const result = commitPaths(worktree, { parent: head, tree, paths, message: text });
    if ('refused' in result) return result;
    head = result.commit;
  }
  const base = worktree.git(['merge-base', `refs/heads/${goal.branch}`, head]);
  const files = pathsBetween(worktree, base, head);
  return { change: files.length > 0 ? { base, head, files, identity: changeIdentity(worktree, base, head) } : null };
}

/** A file may have lines that look like markers, such as a heading's underline, so only added ones count. */
function markedFiles(worktree: Repository, tree: string): string[] {
  const conflict = readState(worktree)?.conflict;
  if (!conflict) return [];
  const [now, ...sides] = [tree, ...conflict.sides].map((each) => worktree.readTexts(each, conflict.files));
  return conflict.files.filter((path) => {
    const markers = (texts?: Map<string, string>): number => texts?.get(path)?.match(MARKER)?.length ?? 0;
    const opened = /^[<>]{7,} (\w+)/gm;
    const labelled = [...(now?.get(path) ?? '').matchAll(opened)].some(([, id = '']) => conflict.sides.includes(id));
    return labelled || markers(now) > sides.reduce((sum, side) => sum + markers(side), 0);
  });
}
