import type { Workspace } from '../engine/workflow.ts';
import type { Gate, GateKind } from '../store/tasks.ts';
import { recordGate } from '../tasks/record-gate.ts';
import { maskSecrets } from '../text/secrets.ts';
import type { GateCommand, GateResult } from './gate.ts';

const ERROR_LINES = 20;

/** Records results in the worktree's open task, which keeps one gate of each kind. `tree` is what they left. */
export function creditTask({ repo, store }: Workspace, results: readonly GateResult[], tree: string): void {
  store.tasks.change(repo.root, (task) => {
    for (const kind of new Set(results.map((result) => result.kind))) {
      const all = results.filter((result) => result.kind === kind);
      const { outcome, deciding } = worstOf(all);
      const command = maskSecrets(deciding.map((result) => result.command).join('; '));
      const errors =
        outcome === 'pass' ? [] : deciding.flatMap((result) => result.errors.split('\n')).slice(-ERROR_LINES);
      // If files changed after a gate ended, its result is for the tree that it saw.
      const stale = all.find((result) => result.tree !== tree && result.touched.length === 0);
      const { counted, raisedTo } = recordGate(task, kind, { outcome, command, errors, tree: stale?.tree ?? tree });
      store.events.log('gate', { task: task.id, kind, outcome, counted, command });
      if (raisedTo) store.events.log('task.escalated', { task: task.id, gate: kind, to: raisedTo });
    }
  });
}

function worstOf(results: readonly GateResult[]): { outcome: Gate['outcome']; deciding: readonly GateResult[] } {
  const red = results.filter(({ outcome }) => outcome === 'fail' || outcome === 'timeout');
  if (red.length > 0) return { outcome: 'fail', deciding: red };
  const unrun = results.filter(({ outcome }) => outcome === 'could-not-run');
  return unrun.length > 0 ? { outcome: 'could-not-run', deciding: unrun } : { outcome: 'pass', deciding: results };
}

/** A gate that could not run, and is no longer among the project's, would hold the task for ever. A red one stays. */
export function forgetSwitchedOff({ repo, store }: Workspace, found: readonly GateCommand[]): void {
  store.tasks.change(repo.root, ({ gates }) => {
    for (const [kind, { outcome, red }] of Object.entries(gates) as [GateKind, Gate][]) {
      if (outcome === 'could-not-run' && !red && !found.some((gate) => gate.kind === kind)) delete gates[kind];
    }
  });
}
