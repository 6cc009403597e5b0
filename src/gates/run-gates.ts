import type { Workspace } from '../engine/workflow.ts';
import { pathsBetween, workingTree } from '../git/snapshot.ts';
import { maskSecrets } from '../text/secrets.ts';
import { creditTask } from './credit-task.ts';
import type { GateCommand, GateReport, GateResult } from './gate.ts';
import { runGate } from './run-gate.ts';
import { reusableGates } from './stored-gates.ts';

/** Runs each gate on the working tree, unless its result for that tree is stored. A red gate stops no other. */
export async function runGates(
  workspace: Workspace,
  gates: readonly GateCommand[],
  options: { timeoutSeconds: number; fresh?: boolean; run?: string },
): Promise<GateReport> {
  const { repo, store } = workspace;
  const start = workingTree(repo);
  const results: GateResult[] = [];
  let tree = start;
  const stored = (gate: GateCommand): GateResult | undefined =>
    options.fresh ? undefined : reusableGates(store, tree, [gate])[0];
  for (const gate of gates) {
    // Tests may read what the build leaves in ignored folders, and that may be from another tree.
    const needed = gate.kind === 'build' && gates.some((other) => other.kind === 'test' && !stored(other));
    const known = needed ? undefined : stored(gate);
    if (known) {
      results.push(known);
      continue;
    }
    const verdict = await runGate(gate.command, repo.root, options.timeoutSeconds);
    const after = workingTree(repo);
    const result = { ...gate, ...verdict, tree, touched: pathsBetween(repo, tree, after) };
    const { kind, outcome, status, milliseconds } = result;
    store.transaction(() => {
      store.gateRuns.save(result);
      const command = maskSecrets(gate.command);
      store.events.log('gate.ran', { kind, command, outcome, status, milliseconds, tree }, options.run ?? null);
    });
    results.push(result);
    tree = after;
  }
  creditTask(workspace, results, tree);
  return { tree: start, gates: results, touched: pathsBetween(repo, start, tree) };
}
