import type { Workspace } from '../../engine/workflow.ts';
import { originOfRun } from '../../store/run-copy.ts';
import { ownWorktrees } from '../own-worktrees.ts';
import { findCopies } from './find-copies.ts';
import { rebuild } from './rebuild.ts';

/** How many runs sync would rebuild. Only a trial tells, since a well-formed copy may still be refused. */
export function countLostRuns({ repo, store }: Workspace): number {
  const worktrees = ownWorktrees(repo);
  const { found } = findCopies(worktrees);
  const known = new Set(store.runs.all().map(originOfRun));
  if (found.every(({ copy }) => known.has(originOfRun(copy.run)))) return 0;
  const roots = worktrees.map(({ root }) => root);
  return store.trial(() => rebuild(store, found, roots)).rebuilt.length;
}
