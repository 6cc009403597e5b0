import { join } from 'node:path';
import type { Flag } from '../engine/workflow.ts';
import { isShown } from '../findings/finding.ts';
import { weightOf } from '../findings/weight.ts';
import { oneOf } from '../text/one-of.ts';
import { annotation, renderAnnotations } from './annotations.ts';
import { prose } from './markdown.ts';
import { writeReportFiles } from './report-folder.ts';
import { reviewHeadline } from './review-headline.ts';
import type { ReviewResult } from './review-result.ts';
import { renderReviewSummary } from './review-summary.ts';
import { renderSarif } from './sarif.ts';

export const FORMATS = ['sarif', 'json', 'markdown', 'github'] as const;
export type Format = (typeof FORMATS)[number];

export const FORMAT_FLAG: Flag = { usage: '--format <format>', help: `write the review as ${FORMATS.join(', ')}` };

const FILE_NAMES: Record<Format, string> = {
  sarif: 'review.sarif',
  json: 'review.json',
  markdown: 'review.md',
  github: 'review-annotations.txt',
};

/** A run, as every format needs it. */
export interface RunReport {
  /** The fields that open its JSON. */
  facts: object;
  reviews: { result: ReviewResult; report: string }[];
  /** What the reviews do not say themselves: why there is none, or the total of several. */
  closing: string;
  /** Whether the JSON includes findings of low confidence. */
  all?: boolean;
}

export function formatNamed(text: string, flag = '--format'): Format {
  return oneOf(FORMATS, text, flag);
}

export function renderFormat(run: RunReport, format: Format): string {
  const results = run.reviews.map(({ result }) => result);
  switch (format) {
    case 'sarif':
      return renderSarif(results);
    case 'json':
      return JSON.stringify(jsonOf(run));
    case 'markdown':
      return [...results.map(renderReviewSummary), prose(run.closing)].filter(Boolean).join('\n\n---\n\n');
    case 'github': {
      const closing = run.closing && annotation('notice', { title: 'Muster' }, run.closing);
      return [...results.map(renderAnnotations), closing].filter(Boolean).join('\n');
    }
  }
}

/** Writes one review beside its report, and gives the file's path. */
export function writeFormat(folder: string, result: ReviewResult, format: Format): string {
  const { run, target, verdict } = result;
  const report = join(folder, 'review-summary.md');
  const summary = reviewHeadline(result);
  const facts = { run, workflow: 'review', status: 'done', branch: target.branch, verdict, summary, report };
  const text = renderFormat({ facts, reviews: [{ result, report }], closing: '' }, format);
  writeReportFiles(folder, { [FILE_NAMES[format]]: `${text}\n` });
  return join(folder, FILE_NAMES[format]);
}

function jsonOf({ facts, reviews, all }: RunReport): object {
  const findings = reviews.flatMap(({ result }) =>
    result.findings
      .filter((finding) => all || isShown(finding))
      .map((finding) => ({ ...finding, branch: result.target.branch, weight: weightOf(finding) })),
  );
  const [only, other] = reviews;
  return {
    ...facts,
    findings,
    ...(only && !other && scopeOf(only.result)),
    reviews: reviews.map(({ result, report }) => ({
      run: result.run,
      branch: result.target.branch,
      verdict: result.verdict,
      report,
      ...scopeOf(result),
    })),
  };
}

function scopeOf({ target, round, requirements, files, unexamined, failed, warnings }: ReviewResult): object {
  const leftOut = files.flatMap(({ path, leftOut: reason }) => (reason ? [{ path, reason }] : []));
  return { target, round, requirements, leftOut, unexamined, failed, warnings };
}
