import type { Workspace } from '../../engine/workflow.ts';
import type { Earlier } from '../../findings/track.ts';
import type { ChangedFile } from '../../git/changed-file.ts';
import type { Target } from '../../git/target-types.ts';
import { followFindings } from './earlier-findings.ts';
import { unreviewed, type Wanted } from './incremental.ts';

/** What the branch's earlier reviews leave for this round. */
export interface Since {
  files: ChangedFile[];
  alreadyReviewed: string[];
  earlier: Earlier[];
}

export function sinceLastRound(
  { repo, store }: Workspace,
  target: Target,
  change: readonly ChangedFile[],
  wanted: Wanted,
  full: boolean,
): Since {
  const byAgents = wanted.depth !== 'checks';
  const history = byAgents && !full ? store.reviews.coverageOf(target.branch) : [];
  const earlier = byAgents ? followFindings(repo, target, store.findings.onBranch(target.branch)) : [];
  return { ...unreviewed(repo, target, change, history, wanted), earlier };
}
