import { type Claim, type Finding, isUnsettled } from '../../findings/finding.ts';
import { combine, groupClaims, isBuiltInCheck, type Merged } from '../../findings/merge.ts';
import { type Earlier, recognise, reportedAgain } from '../../findings/track.ts';
import type { Standing } from '../../report/review-result.ts';
import { converged } from './converge.ts';
import { isRechecked } from './prior.ts';
import type { Review } from './review.ts';
import type { PriorAnswer } from './reviewer-report.ts';

export type RoundFinding = Finding & { standing: Standing };

/** A finding that no earlier round reported. */
export function findingFrom(review: Review, merged: Merged, id: string): Finding {
  return converged(review, asReported(review, merged, id));
}

function asReported({ flow, plan, code }: Review, { anchored, ...merged }: Merged, id: string): Finding {
  const status = anchored
    ? { status: 'open' as const }
    : { status: 'unverified' as const, reason: 'Its quote is not in the code.' };
  return {
    ...merged,
    ...status,
    id,
    class: code.classOf(merged),
    exchanges: [],
    firstRun: flow.run.id,
    revision: plan.target.head,
  };
}

/** This round's claims as findings, joined with the earlier findings that are still open or that it settles. */
export function mergeRound(review: Review, claims: readonly Claim[], answers: readonly PriorAnswer[]): RoundFinding[] {
  const { flow, plan } = review;
  const merged = groupClaims(claims)
    .map(combine)
    .sort((a, b) => a.path.localeCompare(b.path, 'en') || a.line - b.line || a.title.localeCompare(b.title, 'en'));
  const matches = recognise(merged, plan.earlier);
  const reported = merged.flatMap((now): RoundFinding[] => {
    const before = matches.get(now);
    if (!before) return [{ ...findingFrom(review, now, flow.store.findings.nextId()), standing: 'new' }];
    // Being repeated neither raises a suggestion nor lowers what was reported in time.
    const build = before.finding.class === 'suggestion' ? findingFrom : asReported;
    const finding = reportedAgain(build(review, now, before.finding.id), before);
    if (!isUnsettled(finding)) return [];
    return [{ ...finding, standing: isUnsettled(before.finding) ? 'still-open' : 'returned' }];
  });
  const repeated = new Set(matches.values());
  const carried = plan.earlier
    .filter((before) => (isUnsettled(before.finding) || before.finding.status === 'deferred') && !repeated.has(before))
    .flatMap((before): RoundFinding[] => {
      const reason = whyFixed(review, before, answers);
      if (reason) return [{ ...before.finding, status: 'fixed', reason, accepted: undefined, standing: 'fixed' }];
      return isUnsettled(before.finding) ? [{ ...before.finding, standing: 'still-open' }] : [];
    });
  return [...reported, ...carried];
}

/** Silence fixes nothing: a finding closes on a reviewer's word that nobody contradicts, or when its code is gone. */
function whyFixed(
  { plan, code: reviewed }: Review,
  { finding, code }: Earlier,
  answers: readonly PriorAnswer[],
): string | undefined {
  if (code === 'unseen') return undefined;
  if (code === 'deleted') return 'Its file was removed.';
  // A linter's result can be mended on another line, but only a review of the whole branch sees all its results.
  const whole = plan.target.kind === 'branch' && plan.target.paths.length === 0;
  const settles = code === 'edited' || (whole && !finding.reviewers.some(isBuiltInCheck));
  if (settles && isRechecked(plan, finding)) return 'The check no longer finds it.';
  const undone = plan.target.kind === 'branch' && !reviewed.isChanged(finding.path);
  if (undone && (code === 'edited' || finding.side === 'old')) return 'The change to its file was undone.';
  const said = answers.filter(({ id }) => id === finding.id);
  if (said.length === 0 || said.some(({ status }) => status === 'open')) return undefined;
  return said.find(({ evidence }) => evidence)?.evidence ?? 'A reviewer confirmed the fix.';
}
