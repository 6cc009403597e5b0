import type { Workspace } from '../../engine/workflow.ts';
import { formerNames } from '../../git/renames.ts';

/** Gives a branch with no review of its own the findings, reviews and coverage that it had under another name. */
export function followRenamedBranch({ repo, store }: Workspace, branch: string): void {
  const reviewed = store.reviews.branches();
  if (reviewed.length === 0 || reviewed.includes(branch)) return;
  // A name that is in use again may have reviews of its own by now.
  const former = formerNames(repo, branch).find(
    (name) => reviewed.includes(name) && repo.commitOf(`refs/heads/${name}`) === null,
  );
  if (former === undefined) return;
  store.transaction(() => {
    store.findings.moveBranch(former, branch);
    store.reviews.moveBranch(former, branch);
    store.events.log('branch.renamed', { from: former, to: branch });
  });
}
