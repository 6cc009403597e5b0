import { isShown, isUnsettled } from '../../findings/finding.ts';
import { isApproved, verdictOf } from '../../findings/verdict.ts';
import { rank } from '../../findings/weight.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import type { StoredReview } from '../../store/reviews.ts';
import type { Outcome } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { count } from '../../text/count.ts';
import { summaryPath } from './publish.ts';

export function isIncomplete({ failed, unexamined }: Pick<ReviewResult, 'failed' | 'unexamined'>): boolean {
  return failed.length > 0 || unexamined.length > 0;
}

export function verdictFor(result: Omit<ReviewResult, 'verdict'>): ReviewResult['verdict'] {
  const verdict = verdictOf({ ...result, incomplete: isIncomplete(result) });
  // Checks alone can stop a change, but cannot approve one.
  return result.depth === 'checks' && isApproved(verdict) ? null : verdict;
}

/** A branch's latest review with each finding as it stands now. An older review stays as it was. */
export function asItStands(store: Store, { id, result }: StoredReview): ReviewResult {
  if (store.reviews.latestOn(result.target.branch)?.id !== id) return result;
  const standings = new Map(result.findings.map((finding) => [finding.id, finding.standing]));
  const findings = store.findings
    .onBranch(result.target.branch)
    .filter((finding) => standings.has(finding.id) || isUnsettled(finding))
    .map((finding) => {
      const standing = standings.get(finding.id) ?? 'still-open';
      return { ...finding, standing: standing === 'fixed' && isUnsettled(finding) ? 'returned' : standing };
    });
  const now = { ...result, findings: rank(findings) };
  return { ...now, verdict: verdictFor(now) };
}

export function standingOutcome(store: Store, last: StoredReview): Outcome {
  const { run, verdict, findings } = asItStands(store, last);
  const open = findings.filter((finding) => isUnsettled(finding) && isShown(finding)).length;
  const summary = `Nothing new since review ${run}, so no agent was started. Its verdict stands: ${verdict}, with ${count(open, 'open finding')}. --full reviews everything again.`;
  return { verdict, summary, report: summaryPath(last.folder), ok: isApproved(verdict) };
}
