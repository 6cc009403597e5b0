import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../../../errors.ts';
import { overlayTree, treeEntries } from '../../../git/overlay.ts';
import { checkedOutBranch } from '../../../git/ref-files.ts';
import type { Repository } from '../../../git/repository.ts';
import { pathsBetween, replaceWorkingTree, workingTree } from '../../../git/snapshot.ts';
import { operationUnderWay } from '../../../git/worktrees.ts';
import { type TaskWorktree, worktreeAt } from './open-worktree.ts';
import { leftoversIn, readState, updateState, type WorktreeState } from './worktree-state.ts';

/** The task's worktree on its own branch, with any move that a kill interrupted finished. */
export function enterTask({ root, branch }: TaskWorktree): Repository {
  const worktree = worktreeAt(root);
  if (!worktree)
    throw new MusterError(`The worktree ${root} is gone: restore it with \`git worktree add -f ${root} ${branch}\`.`);
  const operation = operationUnderWay(worktree);
  if (operation) throw new MusterError(`A ${operation} is in progress in ${root}: finish or abort it, then try again.`);
  if ((checkedOutBranch(worktree) ?? worktree.currentBranch()) !== branch) {
    throw new MusterError(`${root} has left its branch: run \`git switch ${branch}\` there, then try again.`);
  }
  const move = readState(worktree)?.move;
  if (move) {
    const locks = ['index.lock', 'HEAD.lock'].map((name) => join(worktree.gitDir, name));
    for (const lock of [...locks, join(worktree.commonDir, 'refs/heads', `${branch}.lock`)])
      rmSync(lock, { force: true });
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
    // Edits made since a kill stay. A missing file is one that git was about to write.
    const kept = edited.filter((path) => !moving.has(path) || (present.has(path) && !leftovers.has(path)));
    replaceWorkingTree(worktree, files, kept.length > 0 ? overlayTree(worktree, to, files, kept) : to);
  }
  if (head !== to) worktree.git(['update-ref', '-m', 'muster: rebase on the goal', 'HEAD', to, from]);
  worktree.git(['reset', '--quiet', to, '--', '.']);
  updateState(worktree, { move: undefined });
}
