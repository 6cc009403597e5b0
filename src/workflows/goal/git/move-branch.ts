import { MusterError } from '../../../errors.ts';
import { headLocks, indexLocks, recoverFromKills } from '../../../git/locks.ts';
import { overlayTree, treeEntries } from '../../../git/overlay.ts';
import { checkedOutBranch } from '../../../git/ref-files.ts';
import type { Repository } from '../../../git/repository.ts';
import { setFiles } from '../../../git/set-files.ts';
import { pathsBetween, replaceWorkingTree, workingTree } from '../../../git/snapshot.ts';
import { operationUnderWay } from '../../../git/worktrees.ts';
import { undoGateWrites } from './gate-writes.ts';
import { type TaskWorktree, worktreeAt } from './open-worktree.ts';
import { leftoversIn, readState, updateState, type WorktreeState } from './worktree-state.ts';

/** The task's worktree on its own branch, with whatever a kill interrupted finished or undone. */
export function enterTask({ root, branch }: TaskWorktree): Repository {
  const worktree = worktreeAt(root);
  if (!worktree)
    throw new MusterError(`The worktree ${root} is gone: restore it with \`git worktree add -f ${root} ${branch}\`.`);
  const operation = operationUnderWay(worktree);
  if (operation) throw new MusterError(`A ${operation} is in progress in ${root}: finish or abort it, then try again.`);
  if ((checkedOutBranch(worktree) ?? worktree.currentBranch()) !== branch) {
    throw new MusterError(`${root} has left its branch: run \`git switch ${branch}\` there, then try again.`);
  }
  recoverFromKills(worktree, [...indexLocks(worktree), ...headLocks(worktree)]);
  undoGateWrites(worktree);
  const move = readState(worktree)?.move;
  if (move) {
    const head = worktree.git(['rev-parse', 'HEAD']);
    if (head === move.from || head === move.to) finishMove(worktree, head, move.from, move.to);
    // Someone has committed since, and their commit stands.
    else updateState(worktree, { move: undefined });
  }
  return worktree;
}

/** Takes the branch, its index and its files to another commit. Noted first, so that `enterTask` can finish it. */
export function moveBranch(worktree: Repository, from: string, to: string, conflict?: WorktreeState['conflict']): void {
  updateState(worktree, { move: { from, to }, conflict });
  finishMove(worktree, from, from, to);
}

function finishMove(worktree: Repository, head: string, from: string, to: string): void {
  const moving = new Set(head === to ? [] : pathsBetween(worktree, from, to));
  if (moving.size > 0) {
    const files = workingTree(worktree);
    const edited = pathsBetween(worktree, from, files);
    const present = treeEntries(worktree, files, edited);
    const leftovers = new Set(leftoversIn(worktree, files));
    // Edits made since a kill stay. A missing file is one that was about to be written.
    const kept = edited.filter((path) => !moving.has(path) || (present.has(path) && !leftovers.has(path)));
    const wanted = kept.length > 0 ? overlayTree(worktree, to, files, kept) : to;
    // Each file is replaced whole, since half of one would pass for such an edit. Only an ignored file is foreign.
    const { foreign } = setFiles(worktree, wanted, pathsBetween(worktree, files, wanted), [files]);
    if (foreign.length > 0) replaceWorkingTree(worktree, files, wanted);
  }
  if (head !== to)
    worktree.git(['update-ref', '-m', 'muster: rebase on the goal', 'HEAD', to, from], { locks: headLocks(worktree) });
  worktree.git(['reset', '--quiet', to, '--', '.'], { locks: indexLocks(worktree) });
  updateState(worktree, { move: undefined });
}
