import { dirname, join } from 'node:path';
import type { Flow } from '../../engine/flow.ts';
import type { Finding } from '../../findings/finding.ts';
import { isApproved } from '../../findings/verdict.ts';
import { writeReportFiles } from '../../report/report-folder.ts';
import { renderReviewFiles } from '../../report/review-files.ts';
import { reviewHeadline } from '../../report/review-headline.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import type { StoredReview } from '../../store/reviews.ts';
import type { Outcome } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';

export function summaryPath(folder: string): string {
  return join(folder, 'review-summary.md');
}

/** The review whose report this is. */
export function reviewAt(store: Store, report: string | null): StoredReview | undefined {
  return report === null ? undefined : store.reviews.inFolder(dirname(report));
}

/** The findings, as they stand now, of the branch that this outcome's review was of. */
export function findingsAfter(store: Store, { report }: Outcome): Finding[] {
  const review = reviewAt(store, report);
  return review ? store.findings.onBranch(review.result.target.branch) : [];
}

export function publish(flow: Flow, folder: string, result: ReviewResult): Outcome {
  flow.once('render', () => writeReportFiles(folder, renderReviewFiles(result)));
  const { verdict } = result;
  return {
    verdict,
    summary: reviewHeadline(result),
    report: summaryPath(folder),
    ok: verdict === null || isApproved(verdict),
  };
}
