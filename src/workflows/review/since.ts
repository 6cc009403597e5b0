import type { Workspace } from '../../engine/workflow.ts';
import type { Earlier } from '../../findings/track.ts';
import type { ChangedFile } from '../../git/changed-file.ts';
import type { Target } from '../../git/target-types.ts';
import { Covered } from './covered.ts';
import { followFindings } from './earlier-findings.ts';
import { unreviewed, type Wanted } from './incremental.ts';
import { followRenamedBranch } from './renamed-branch.ts';

/** What the branch's earlier reviews leave for this round. */
export interface Since {
  files: ChangedFile[];
  alreadyReviewed: string[];
  earlier: Earlier[];
  /** Each file as any earlier round last saw it, even one that this round does over. Null for a deletion. */
  reviewedAs: { path: string; blob: string | null }[];
}

export function sinceLastRound(
  { repo, store }: Workspace,
  target: Target,
  change: readonly ChangedFile[],
  wanted: Wanted,
  full: boolean,
): Since {
  const byAgents = wanted.depth !== 'checks';
  if (byAgents) followRenamedBranch({ repo, store }, target.branch);
  const covered = new Covered(repo, target, byAgents ? store.reviews.coverageOf(target.branch) : []);
  const reviewedAs = change.flatMap((file) => {
    const seen = covered.of(file);
    const step = seen.find(({ to }) => to === file.newBlob) ?? seen.at(-1);
    return step ? [{ path: file.path, blob: step.to }] : [];
  });
  const earlier = byAgents ? followFindings(repo, target, store.findings.onBranch(target.branch)) : [];
  const left = full ? { files: [...change], alreadyReviewed: [] } : unreviewed(repo, target, change, covered, wanted);
  return { ...left, earlier, reviewedAs };
}
