import type { Flow } from '../../engine/flow.ts';
import { MusterError } from '../../errors.ts';
import { worktreeAt } from './git/open-worktree.ts';

/** A part of the run that works in one of the goal's worktrees. `revision` is what that has checked out. */
export function inWorktree(flow: Flow, name: string, root: string, revision: string): Flow {
  const worktree = worktreeAt(root);
  if (worktree) return flow.within(name, worktree);
  throw new MusterError(
    `The worktree ${root} is gone: restore it with \`git worktree add -f ${root} ${revision}\`, or run \`muster goal abort\`.`,
  );
}
