import type { Flow } from '../../engine/flow.ts';
import type { GateReport } from '../../gates/gate.ts';
import { isFix, type Landed, type Settlement } from '../../report/resolution-result.ts';
import type { Baseline } from '../editing/baseline.ts';
import type { Standard } from '../editing/hold-gates.ts';
import type { Refusal } from '../editing/land-change.ts';
import type { Change } from '../editing/swap.ts';
import type { Batch } from './batches.ts';
import type { ResolvePlan } from './resolve-plan.ts';
import type { Decided, ResolverReport } from './resolver-report.ts';

/** What a resolve has done so far. Each replay builds it again from the stored effects. */
export interface Books {
  waiting: Batch[];
  settlements: Settlement[];
  landed: (Landed & Change)[];
  /** Files that have changed since the baseline in nobody's scope. */
  strays: string[];
  /** The gates with the latest change. */
  gates: GateReport;
  notes: string[];
}

export interface Resolving {
  flow: Flow;
  plan: ResolvePlan;
  start: Baseline;
  books: Books;
}

/** The pins around one wave of resolvers. */
export interface Wave {
  number: number;
  before: string;
  after: string;
  strays: string[];
}

/** One resolver's turn at a batch. */
export interface Attempt {
  batch: Batch;
  /** "2" for the second batch, and "2-2" for its second turn. */
  name: string;
  job: string;
  report?: ResolverReport;
  failure?: string;
  /** What git says that it changed. */
  files: string[];
}

export interface Passed {
  errors?: undefined;
  /** The tree that the fix was proven on, and a pin of the wave's start with this fix alone. */
  without: string;
  alone: string;
  careful: boolean;
  gates: GateReport;
  tests: { path: string; failure: string }[];
}

/** Neither field is set for an attempt that claims no fix. */
export interface Proof {
  passed?: Passed;
  refusal?: Refusal;
}

export interface Proven extends Attempt {
  proof: Proof;
}

export function fixesOf({ report }: Attempt): Decided[] {
  return report?.decisions.filter(isFix) ?? [];
}

export function changeIn({ before, after }: Wave, { files }: Attempt): Change {
  return { before, after, files };
}

/** What the fixes that have landed ask of the next change. */
export function standardOf({ settlements, gates }: Books): Standard {
  return { gates, tests: [...new Set(settlements.flatMap(({ tests }) => tests ?? []))] };
}

/** The same, with one more fix. */
export function raised({ tests }: Standard, gates: GateReport, passed: Passed | undefined): Standard {
  return { gates, tests: [...new Set([...tests, ...(passed?.tests ?? []).map(({ path }) => path)])] };
}
