import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { deletionLocks, recoverFromKills, refLocks } from '../../../git/locks.ts';
import type { Repository } from '../../../git/repository.ts';
import { pathsBetween } from '../../../git/snapshot.ts';
import { listWorktrees, operationUnderWay } from '../../../git/worktrees.ts';
import { listSome } from '../../../text/count.ts';
import { discardWorktree } from './discard-worktree.ts';
import { type GoalBranch, goalTip } from './goal-branch.ts';
import { type TaskWorktree, worktreeAt } from './open-worktree.ts';
import { engineersTree } from './worktree-state.ts';

/** `why` is a whole sentence. */
export type Removal = { removed: true } | { removed: false; why: string };

/** Removes a task's worktree and branch, but only if the goal branch has all their work. */
export function removeTaskWorktree(repo: Repository, goal: GoalBranch, { root, branch }: TaskWorktree): Removal {
  const ref = `refs/heads/${branch}`;
  const locks = [...refLocks(repo, ref), ...deletionLocks(repo)];
  recoverFromKills(repo, locks);
  const head = repo.commitOf(ref);
  if (head && !repo.isAncestor(head, goalTip(repo, goal))) {
    return { removed: false, why: `${branch} is kept, in ${root}: it has commits that ${goal.branch} lacks.` };
  }
  const removal = removeGoalWorktree(repo, goal, root);
  if (!removal.removed || !head) return removal;
  const holder = listWorktrees(repo).find((each) => each.branch === branch);
  if (holder) return { removed: false, why: `${branch} is kept: it is checked out in ${holder.root}.` };
  repo.git(['update-ref', '-d', ref, head], { locks });
  return removal;
}

/** Removes one of the goal's worktrees, such as the goal review's, unless it holds work. */
export function removeGoalWorktree(repo: Repository, goal: GoalBranch, root: string): Removal {
  const reason = existsSync(root) && reasonToKeep(goal, root);
  if (reason) return { removed: false, why: `${root} is kept: ${reason}.` };
  discardWorktree(repo, root);
  return { removed: true };
}

function reasonToKeep(goal: GoalBranch, root: string): string | undefined {
  const worktree = worktreeAt(root);
  if (!worktree) return 'git no longer knows it as a worktree';
  if (existsSync(join(worktree.gitDir, 'locked'))) return 'it is locked';
  const operation = operationUnderWay(worktree);
  if (operation) return `a ${operation} is in progress there`;
  if (!worktree.isAncestor('HEAD', `refs/heads/${goal.branch}`)) return `it has commits that ${goal.branch} lacks`;
  const names = (args: string[]): string[] => worktree.git(args).split('\0').filter(Boolean);
  const edited = new Set([
    ...pathsBetween(worktree, 'HEAD', engineersTree(worktree, 'HEAD')),
    ...names(['diff-index', '--cached', '-z', '--name-only', 'HEAD', '--']),
    // No tree holds a nested repository, or the edits inside a submodule.
    ...names(['ls-files', '-z', '--others', '--exclude-standard']).filter((path) => path.endsWith('/')),
    ...(existsSync(join(worktree.gitDir, 'modules')) ? editedSubmodules(worktree) : []),
  ]);
  return edited.size > 0 ? `it has uncommitted edits to ${listSome([...edited])}` : undefined;
}

function editedSubmodules(worktree: Repository): string[] {
  return worktree
    .git(['status', '--porcelain=v2', '-z', '--ignore-submodules=none'])
    .split('\0')
    .filter((record) => /^1 \S\S S/.test(record))
    .map((record) => record.split(' ').slice(8).join(' '));
}
