import type { Finding } from '../../findings/finding.ts';
import { holdFindings } from '../../memory/hold.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import { reviewable } from './plan.ts';
import { resultOf, type Work } from './result-of.ts';
import type { Review } from './review.ts';
import { teamShape } from './seats.ts';
import { isIncomplete } from './standing.ts';

/** Computes the review's result and makes it the branch's state. Runs inside one transaction. */
export function record(review: Review, folder: string, work: Work): ReviewResult {
  const { flow, plan } = review;
  const { store } = flow;
  const { branch, commit, head, base, kind } = plan.target;
  const result = resultOf(review, { ...work, findings: withLateDecisions(review, work.findings) });
  store.reviews.save(folder, result);
  if (result.depth === 'checks') return result;

  // Settled findings are saved too, so that their places keep up with the code.
  const followed = plan.earlier.map(({ finding }) => finding);
  for (const finding of withLateDecisions(review, followed)) store.findings.save(branch, finding);
  for (const { standing: _, ...finding } of result.findings) store.findings.save(branch, finding);
  holdFindings(store, branch);
  if (!isIncomplete(result)) {
    const atBase = kind === 'branch' ? flow.repo.listFiles(base) : undefined;
    const files = reviewable(plan.files).map(({ path, oldPath, oldBlob, newBlob, modeChange }) => ({
      path,
      from: oldBlob,
      to: newBlob,
      modeChange,
      base: atBase && (atBase.get(oldPath) ?? null),
    }));
    store.reviews.cover(branch, flow.run.id, {
      commit,
      head,
      depth: result.depth,
      team: teamShape(work.team),
      requirements: result.requirementsText,
      files,
    });
  }
  return result;
}

/** What was decided about a finding while the review ran outranks what the review knew. */
function withLateDecisions<F extends Finding>({ flow, plan }: Review, findings: F[]): F[] {
  const planned = new Map(plan.earlier.map(({ finding }) => [finding.id, finding]));
  const decided = flow.store.findings
    .onBranch(plan.target.branch)
    .filter(({ id, status, accepted }) => planned.get(id)?.status !== status || planned.get(id)?.accepted !== accepted);
  return findings.map((finding) => {
    const late = decided.find(({ id }) => id === finding.id);
    return late
      ? {
          ...finding,
          status: late.status,
          reason: late.reason,
          accepted: late.accepted,
          decidedOn: late.decidedOn && finding.revision,
        }
      : finding;
  });
}
