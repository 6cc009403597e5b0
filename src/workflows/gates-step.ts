import type { Config } from '../config/schema.ts';
import type { Flow } from '../engine/flow.ts';
import { creditTask } from '../gates/credit-task.ts';
import type { GateCommand, GateReport } from '../gates/gate.ts';
import { runGates } from '../gates/run-gates.ts';
import { reusableGates } from '../gates/stored-gates.ts';
import { workingTree } from '../git/snapshot.ts';
import { commandsOf } from './editing/baseline.ts';

/** The gates' results for the working tree. It takes an exec step only if something has to run. */
export function gatesStep(flow: Flow, key: string, gates: readonly GateCommand[], config: Config): GateReport {
  // Decided once: replays go on while the gates run, and would see files and results that are half done.
  const stored = flow.once(`${key}.stored`, (): GateReport | null => {
    const tree = workingTree(flow.repo);
    const results = reusableGates(flow.store, tree, gates);
    if (results.length < gates.length) return null;
    creditTask(flow, results, tree);
    return { tree, gates: results, touched: [] };
  });
  if (stored) return stored;
  const what = `Running gates: ${commandsOf(gates)}`;
  return flow.exec(key, what, () =>
    runGates(flow, gates, { timeoutSeconds: config.gates.timeout_seconds, run: flow.run.id }),
  );
}
