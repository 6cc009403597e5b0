// What a gate writes in a task's worktree would pass for the engineer's work, so it is taken back, even after a kill.
import { overlayTree } from '../../../git/overlay.ts';
import type { Repository } from '../../../git/repository.ts';
import { pathsBetween, pinTree, replaceWorkingTree, workingTree } from '../../../git/snapshot.ts';
import { listSome } from '../../../text/count.ts';
import { readState, updateState } from './worktree-state.ts';

/** Says which paths are the gates' to write. Any other change may be a person's edit. Without `paths`, all are. */
export function expectGateWrites(worktree: Repository, paths?: string[], before?: string): void {
  if (paths?.length !== 0) updateState(worktree, { gates: { before: before ?? workingTree(worktree), paths } });
}

/** Makes those paths as they were. Gives a sentence if any had changed. */
export function undoGateWrites(worktree: Repository): string {
  const { before, paths } = readState(worktree)?.gates ?? {};
  if (!before) return '';
  const after = workingTree(worktree);
  const written = pathsBetween(worktree, before, after).filter((path) => paths?.includes(path) ?? true);
  const kept = written.length > 0 ? pinTree(worktree, after, []).slice(0, 12) : '';
  if (kept) replaceWorkingTree(worktree, after, overlayTree(worktree, after, before, written));
  updateState(worktree, { gates: undefined });
  return kept && `${listSome(written)} changed while the gates ran. That was undone, and is kept as commit ${kept}.`;
}
