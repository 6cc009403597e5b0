import type { GateResult } from '../store/gate-runs.ts';
import type { GateKind } from '../store/tasks.ts';

export type { GateResult, TestCounts } from '../store/gate-runs.ts';

export interface GateCommand {
  kind: GateKind;
  /** A shell line, run from the repository's root. */
  command: string;
  /** The file that it comes from, or "config". */
  source: string;
}

export interface GateReport {
  /** The tree before the first gate ran. */
  tree: string;
  gates: GateResult[];
  /** The files that the gates themselves changed. */
  touched: string[];
  /** Set when they ran in a temporary copy, which may lack what the checkout has installed. */
  inCopy?: boolean;
}
