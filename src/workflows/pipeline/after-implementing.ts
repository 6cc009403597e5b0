import type { Flow } from '../../engine/flow.ts';
import { isSerious } from '../../findings/finding.ts';
import { workingTree } from '../../git/snapshot.ts';
import type { Outcome } from '../../store/runs.ts';
import { count } from '../../text/count.ts';
import { holdWorktree, refuseUnready } from '../editing/hold-worktree.ts';
import { resolveNow } from '../resolve/select-and-resolve.ts';
import { needsResolving } from '../resolve/select-findings.ts';
import { costNow, reviewNow } from '../review/one-review.ts';
import type { ReviewOptions } from '../review/options.ts';
import { findingsAfter } from '../review/publish.ts';

/** The later stages that ran, and why the pipeline went no further. */
export interface Stages {
  review?: Outcome;
  resolve?: Outcome;
  end: 'review-declined' | 'nothing-to-resolve' | 'resolve-declined' | 'resolved';
}

/** Ask, review, ask, resolve. */
export function afterImplementing(flow: Flow, options: ReviewOptions): Stages {
  const { repo, store } = flow;
  // The hold is what lets the run be found again on the branch that it made.
  flow.atomically('hold', () => holdWorktree(flow, workingTree(repo)));
  // Apart from the review's own pin, since the user may edit before they answer.
  const toReview = flow.once('review-question', () => {
    const { agents } = costNow(flow.within('estimate'), options);
    return `The change is implemented on ${repo.currentBranch() ?? 'HEAD'}. Review it, starting with ${count(agents, 'agent')}?`;
  });
  if (flow.ask('review', toReview, ['yes', 'no']) === 'no') return { end: 'review-declined' };
  flow.once('still-here', () => refuseUnready(flow));

  const { review, open, serious } = flow.once('reviewed', () => {
    const outcome = reviewNow(flow.within('review'), { ...options, sizeAccepted: true });
    const findings = findingsAfter(store, outcome).filter(needsResolving);
    return { review: outcome, open: findings.length, serious: findings.filter(isSerious).length };
  });
  if (open === 0) return { review, end: 'nothing-to-resolve' };
  const toResolve = `The review gives ${review.verdict}, with ${count(open, 'finding')} to fix (${serious} critical or high): ${review.report}. Resolve ${open > 1 ? 'them' : 'it'}?`;
  if (flow.ask('resolve', toResolve, ['yes', 'no']) === 'no') return { review, end: 'resolve-declined' };
  return { review, resolve: resolveNow(flow.within('resolve')), end: 'resolved' };
}
