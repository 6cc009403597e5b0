import { awaitsAcceptance, type Place } from '../findings/finding.ts';
import { isBuiltInCheck } from '../findings/merge.ts';
import { isDisputed } from '../findings/weight.ts';
import type { ReviewResult } from './review-result.ts';
import type { ReportedFinding } from './tally.ts';

/** `path:line`, which terminals and editors can open. */
export function pathLine({ path, line }: Place): string {
  return `${path}:${line}`;
}

/** Short facts to show beside a finding's place. */
export function tagsOf(finding: ReportedFinding, { round }: ReviewResult): string[] {
  return [
    finding.severity,
    `confidence ${finding.confidence}`,
    finding.side === 'old' && 'deleted code',
    round > 1 && finding.standing.replace('-', ' '),
    awaitsAcceptance(finding) && 'deferred, not accepted',
    isDisputed(finding) && 'disputed',
  ].filter((tag) => tag !== false);
}

/** Why a reviewer's job failed, if it did. */
export function failureOf(name: string, { run, failed }: ReviewResult): string | undefined {
  return failed.find(({ job }) => job === name || job === `${run}.${name}`)?.reason;
}

/** "principal 2 of 2, security". The total is the runs of that focus that were given the file and reported. */
export function foundBy(finding: ReportedFinding, result: ReviewResult): string {
  // This round's team says nothing about how many runs looked in an earlier one.
  if (finding.standing === 'still-open') return finding.reviewers.map(reporterName).join(', ');
  const focusOf = (name: string): string => result.reviewers.find((record) => record.name === name)?.focus ?? name;
  return [...new Set(finding.reviewers.map(focusOf))]
    .map((focus) => {
      const finders = finding.reviewers.filter((name) => focusOf(name) === focus);
      const runs = result.reviewers.filter(
        (record) =>
          record.focus === focus &&
          (finders.includes(record.name) ||
            (record.assigned.includes(finding.path) && failureOf(record.name, result) === undefined)),
      );
      return runs.length > 1 ? `${focus} ${finders.length} of ${runs.length}` : reporterName(focus);
    })
    .join(', ');
}

export function reporterName(reviewer: string): string {
  return reviewer.replace(/^check:(.+)/, isBuiltInCheck(reviewer) ? 'the built-in $1 check' : '$1');
}
