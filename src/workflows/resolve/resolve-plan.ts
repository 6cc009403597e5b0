import type { Config } from '../../config/schema.ts';
import type { Finding } from '../../findings/finding.ts';
import type { Outcome } from '../../store/runs.ts';

export interface ResolvePlan {
  branch: string;
  /** Stored on the branch, and placed on the working tree as it is now. */
  findings: Finding[];
  /** Where resolution-summary.md goes. */
  folder: string;
  config: Config;
}

export interface Resolution extends Outcome {
  /** The ids of the findings whose fixes were proven. */
  fixed: string[];
  /** The ids of the chosen findings that still count against the branch. */
  remaining: string[];
}
