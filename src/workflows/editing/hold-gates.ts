import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import { gateErrors } from '../../gates/compare-gates.ts';
import type { GateReport } from '../../gates/gate.ts';
import { runGates } from '../../gates/run-gates.ts';
import { runTests } from '../../gates/test-command.ts';
import type { Baseline } from './baseline.ts';
import type { Trial } from './land-change.ts';

/** What a change must not fall below, besides the baseline. */
export interface Standard {
  /** The gates with the last accepted change, which may have mended what the baseline excuses. */
  gates: GateReport;
  /** The regression tests of accepted changes, which the gates may not cover. */
  tests: string[];
}

/** Runs the gates on the files as they are. For an exec step. */
export async function holdGates(flow: Flow, config: Config, baseline: Baseline, standard: Standard): Promise<Trial> {
  // A stored result leaves in place what the last build made, which is of other code.
  const fresh = baseline.gates.some(({ kind }) => kind === 'build');
  const options = { timeoutSeconds: config.gates.timeout_seconds, run: flow.run.id, fresh };
  const gates = await runGates(flow, baseline.gates, options);
  const worse = gateErrors(gates, baseline.report) || gateErrors(gates, standard.gates);
  if (worse) return { errors: [worse] };
  if (standard.tests.length === 0) return { gates };
  const { outcome, errors } = await runTests(flow, config, standard.tests);
  if (outcome === 'pass') return { gates };
  return { errors: [`It breaks the regression tests of another fix (${standard.tests.join(', ')}):\n${errors}`] };
}
