import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import type { GateReport } from '../../gates/gate.ts';
import type { Baseline } from '../editing/baseline.ts';
import type { WorkRequest } from '../plan/read-request.ts';
import type { WorkPlan } from '../plan/work-plan.ts';
import type { Alignment } from './align.ts';
import type { CoderReport } from './coder-report.ts';

export interface ImplementOptions {
  eco: boolean;
  pr: boolean;
  /** Requires a test that fails without the change and passes with it. */
  regression?: boolean;
}

export type Stage = 'coding' | 'gates' | 'alignment' | 'commit';

/** Why the work on disk was not accepted. */
export interface Setback {
  stage: Stage;
  errors: string[];
}

export interface Turn {
  job: string;
  model: string;
  report?: CoderReport;
  files: string[];
}

/** What a run has come to. Every replay builds it afresh from the stored effects. */
export interface Books {
  scope: string[];
  /** What the run's agents have changed, as git tells it. */
  files: string[];
  /** What changed meanwhile outside the scope, which may be the user's. */
  strays: string[];
  turns: Turn[];
  /** Each failed attempt, as the council is told it. */
  failures: string[];
  guidance?: string;
  hasConvened: boolean;
  timesAsked: number;
  widenings: number;
  /** The last gates that ran on the work. */
  gates?: GateReport;
  /** The tests that were seen to fail without the change. */
  proven: string[];
  alignment?: Alignment;
  polishes: number;
  concerns: string[];
  /** Set when the last scrutinizer gave no report. */
  isUnscrutinized?: boolean;
  notes: string[];
  /** What the run gave up on. */
  stopped?: Setback;
}

export interface Implementing {
  flow: Flow;
  config: Config;
  work: WorkRequest;
  plan: WorkPlan;
  options: ImplementOptions;
  baseline: Baseline;
  /** Where the report goes. */
  folder: string;
  books: Books;
}

export function union(...lists: readonly (readonly string[])[]): string[] {
  return [...new Set(lists.flat())];
}
