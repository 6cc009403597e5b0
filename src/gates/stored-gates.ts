import type { Store } from '../store/store.ts';
import type { GateCommand, GateResult } from './gate.ts';

/** The results that the store holds for a tree. One that the machine may have caused says nothing of the tree. */
export function storedGates(store: Store, tree: string, gates: readonly GateCommand[]): GateResult[] {
  return gates.flatMap((gate) => {
    const result = store.gateRuns.latest(tree, gate.command);
    const holds = result?.outcome === 'pass' || (result?.outcome === 'fail' && blamesTree(result));
    return result && holds ? [{ ...result, ...gate, reused: true }] : [];
  });
}

function blamesTree({ status, lacksDependency, errors }: GateResult): boolean {
  // A test runner may have strayed into the worktrees of a goal's tasks.
  return status !== null && !lacksDependency && !errors.includes('.muster/worktrees/');
}

/** Those that can stand in for a run. A gate that changes files must run again to change them. */
export function reusableGates(store: Store, tree: string, gates: readonly GateCommand[]): GateResult[] {
  return storedGates(store, tree, gates).filter(({ touched }) => touched.length === 0);
}
