import type { Finding, Place } from '../findings/finding.ts';

/** What a resolver may decide. */
export const DECISIONS = ['standard-fix', 'careful-fix', 'false-positive', 'deferred', 'blocked'] as const;

export interface Opinion {
  reason: string;
  evidence?: Place;
}

/** How one finding ended. `failed`: no decision about it held up. `skipped`: a batch that it depends on failed. */
export interface Settlement extends Opinion {
  finding: Finding;
  decision: (typeof DECISIONS)[number] | 'failed' | 'skipped';
  verifier?: Opinion;
  /** The test files that failed without the fix and passed with it. */
  tests?: string[];
  errors?: string[];
  /** The file, beside the summary, that holds edits which were undone. */
  patch?: string;
}

/** A proven change that is now in the working tree. */
export interface Landed {
  subject: string;
  files: string[];
  findings: string[];
  commit?: string;
  /** Why it has no commit. */
  uncommitted?: string;
}

export interface ResolutionResult {
  run: string;
  branch: string;
  /** The checkpoint from before any edit. */
  checkpoint: string;
  settlements: Settlement[];
  /** Empty once the run has ended. */
  waiting: Finding[];
  landed: Landed[];
  /** A line for each gate, before any edit and with the last change. Empty when there are no gates. */
  gates: { before: string[]; after: string[] };
  /** Files that changed during the run in nobody's scope. */
  strays: string[];
  notes: string[];
  /** The chosen findings that still count against the branch. */
  remaining: Finding[];
  next: string;
}

export function isFix({ decision }: { decision: string }): boolean {
  return decision === 'standard-fix' || decision === 'careful-fix';
}
