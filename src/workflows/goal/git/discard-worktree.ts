import { existsSync, renameSync, rmSync } from 'node:fs';
import { forgetWorktree } from '../../../git/forget-worktree.ts';
import type { Location } from '../../../git/locate.ts';

/** Deletes a worktree that holds no work, in whatever state a kill left it. Safe to repeat. */
export function discardWorktree(repo: Location, root: string): void {
  // Moved aside in one step, since a half-deleted worktree would look like somebody's work.
  const aside = `${root}.removed`;
  rmSync(aside, { recursive: true, force: true });
  if (existsSync(root)) renameSync(root, aside);
  rmSync(aside, { recursive: true, force: true });
  forgetWorktree(repo, root);
}
