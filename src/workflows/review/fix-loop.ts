import type { Flow } from '../../engine/flow.ts';
import { awaitsAcceptance, type Finding } from '../../findings/finding.ts';
import { isApproved } from '../../findings/verdict.ts';
import type { Outcome } from '../../store/runs.ts';
import { count, listSome } from '../../text/count.ts';
import type { Resolution } from '../resolve/resolve-plan.ts';
import { resolveNow } from '../resolve/select-and-resolve.ts';
import { needsResolving } from '../resolve/select-findings.ts';
import { withoutNextStep } from '../without-next-step.ts';
import { deliverReview, reviewNow } from './one-review.ts';
import type { ReviewOptions } from './options.ts';
import { findingsAfter } from './publish.ts';

/** Where the loop stands after a review. Kept, since later rounds change the findings that it was read from. */
interface Standing {
  outcome: Outcome;
  open: string[];
  /** Deferred by a resolver, and counting as open until the user accepts that. */
  deferred: string[];
}

/** Reviews and resolves by turns until the work is approved. It ends on a review, so that the verdict is a real one. */
export function fixLoop(flow: Flow, options: ReviewOptions, most: number): Outcome {
  const first = { ...options, format: undefined };
  // A tool's results are about the code before the fixes, and the size has been agreed to.
  const later = { ...first, full: false, sarif: [], sizeAccepted: true };
  const rounds: Resolution[] = [];
  let standing = reviewed(flow, first);
  while (!isOver(standing.outcome) && whyStop(standing, rounds, most) === undefined) {
    const round = rounds.length + 1;
    rounds.push(resolveNow(flow.within(`fix-${round}`), { paths: options.target.paths }));
    standing = reviewed(flow.within(`review-${round + 1}`), later);
  }
  const { outcome, open, deferred } = standing;
  const left = open.length > 0 ? ` Still open: ${listSome(open, 10)}.` : '';
  // First, since a run in several worktrees shows one line of each.
  const ending = isOver(outcome)
    ? rounds.length > 0 && `${outcome.verdict ?? 'No change is left'} after ${count(rounds.length, 'round')} of fixes.`
    : `Stopped at ${outcome.verdict}: ${whyStop(standing, rounds, most)}.${left}`;
  const lines = [
    ending,
    outcome.summary,
    ...rounds.flatMap(({ summary, report }, at) => [
      `Round ${at + 1}: ${withoutNextStep(summary)}`,
      report && `Details: ${report}`,
    ]),
    deferred.length > 0 && `Fix what was deferred, or accept it: muster findings accept ${deferred.join(' ')}`,
  ];
  return deliverReview(flow, options, { ...outcome, summary: lines.filter(Boolean).join('\n') });
}

function reviewed(flow: Flow, options: ReviewOptions): Standing {
  return flow.once('standing', () => {
    const outcome = reviewNow(flow, options);
    const findings = findingsAfter(flow.store, outcome);
    const ids = (holds: (finding: Finding) => boolean): string[] => findings.filter(holds).map(({ id }) => id);
    return { outcome, open: ids(needsResolving), deferred: ids(awaitsAcceptance) };
  });
}

/** With no verdict there was nothing to review, or the user declined. */
function isOver({ verdict }: Outcome): boolean {
  return verdict === null || isApproved(verdict);
}

function whyStop({ outcome, open }: Standing, rounds: readonly Resolution[], most: number): string | undefined {
  if (outcome.verdict === 'INCOMPLETE') return 'the review is incomplete, so it cannot approve any fix';
  const back = open.filter((id) => rounds.some(({ fixed }) => fixed.includes(id)));
  if (back.length > 0) return `${listSome(back)} came back after being fixed, which needs a person's look`;
  if (open.length === 0) return 'what keeps it from approval is not for a resolver to settle';
  if (rounds.at(-1)?.fixed.length === 0) return `round ${rounds.length} fixed nothing`;
  return rounds.length >= most ? `the limit of ${count(most, 'round')} is reached` : undefined;
}
