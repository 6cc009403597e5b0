import type { Finding } from '../findings/finding.ts';
import type { Verdict } from '../findings/verdict.ts';
import type { FileEntry } from '../git/changed-file.ts';
import type { Target } from '../git/target-types.ts';

export interface Requirement {
  id: string;
  text: string;
  status: 'met' | 'partial' | 'unmet' | 'unclear';
  evidence: string;
}

export interface ReviewerRecord {
  /** Such as "security-1". Redundant runs share a focus. */
  name: string;
  focus: string;
  checklists: string[];
  model: string;
  assigned: string[];
  examined: string[];
}

export interface Remark {
  reviewer: string;
  text: string;
}

/** How a finding stands against the branch's earlier reviews. */
export type Standing = 'new' | 'still-open' | 'fixed' | 'returned';

/** Everything that a review's reports are rendered from. */
export interface ReviewResult {
  run: string;
  startedAt: number;
  target: Target;
  /** `checks` means that no agent reviewed. */
  depth: 'checks' | 'quick' | 'standard' | 'deep';
  /** 1 for the branch's first review. */
  round: number;
  /** Null when only the built-in checks ran and found nothing that blocks. */
  verdict: Verdict | null;
  /** The files of this round, the left-out ones included. */
  files: FileEntry[];
  /** Files of the change that an earlier round covered, and that have not changed since. */
  alreadyReviewed: string[];
  unexamined: string[];
  /** Jobs of any phase that gave no valid report. */
  failed: { job: string; reason: string }[];
  lead: { summary: string; risks: string[]; focus: string[] } | null;
  reviewers: ReviewerRecord[];
  /** Ranked, best first: all that are open on the branch, and those that this run settled or hid. */
  findings: (Finding & { standing: Standing })[];
  /** The requirements as they were given, and as rated items. */
  requirementsText: string | null;
  requirements: Requirement[];
  questions: Remark[];
  praise: Remark[];
  /** What reviewers were told, as Markdown, and the sources that did not fit its budget. */
  context: { standards: string; background: string; omitted: string[] };
  warnings: string[];
}
