import type { Finding, FindingStatus } from '../findings/finding.ts';
import { focusOf } from '../findings/merge.ts';
import { grouped } from './grouped.ts';

export interface ReviewerRecord {
  reviewer: string;
  findings: number;
  fixed: number;
  dismissed: number;
  refuted: number;
  open: number;
}

type Fate = 'fixed' | 'dismissed' | 'refuted' | 'open';

const FATES: Record<FindingStatus, Fate> = {
  open: 'open',
  unverified: 'open',
  deferred: 'open',
  fixed: 'fixed',
  dismissed: 'dismissed',
  refuted: 'refuted',
  'false-positive': 'refuted',
};

/** Busiest first. A finding counts once for each focus that reported it. */
export function reviewerRecords(findings: readonly Finding[]): ReviewerRecord[] {
  const credits = findings.flatMap(({ reviewers, status }) =>
    [...new Set(reviewers.map(focusOf))].map((focus) => ({ focus, fate: FATES[status] })),
  );
  return grouped(credits, ({ focus }) => focus)
    .map(([reviewer, group]) => {
      const record = { reviewer, findings: group.length, fixed: 0, dismissed: 0, refuted: 0, open: 0 };
      for (const { fate } of group) record[fate]++;
      return record;
    })
    .sort((a, b) => b.findings - a.findings);
}
