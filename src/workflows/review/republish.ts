import { existsSync } from 'node:fs';
import { writeReportFiles } from '../../report/report-folder.ts';
import { renderReviewFiles } from '../../report/review-files.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import type { Store } from '../../store/store.ts';
import { summaryPath } from './publish.ts';
import { asItStands } from './standing.ts';

/** Brings the report of a branch's latest review up to date with its findings. A removed report stays removed. */
export function republish(store: Store, branch: string): { result: ReviewResult; report: string | null } | undefined {
  const last = store.reviews.latestOn(branch);
  if (!last) return undefined;
  const result = asItStands(store, last);
  if (!existsSync(last.folder)) return { result, report: null };
  writeReportFiles(last.folder, renderReviewFiles(result));
  return { result, report: summaryPath(last.folder) };
}
