import type { Workspace } from '../engine/workflow.ts';
import { recordGate } from '../tasks/record-gate.ts';
import { maskSecrets } from '../text/secrets.ts';
import type { GateResult } from './gate.ts';

const ERROR_LINES = 20;

/** Records results in the worktree's open task, which keeps one gate of each kind. `tree` is what they left. */
export function creditTask({ repo, store }: Workspace, results: readonly GateResult[], tree: string): void {
  const ran = results.filter(({ outcome }) => outcome !== 'could-not-run');
  store.tasks.change(repo.root, (task) => {
    for (const kind of new Set(ran.map((result) => result.kind))) {
      const all = ran.filter((result) => result.kind === kind);
      const red = all.filter(({ outcome }) => outcome !== 'pass');
      const outcome = red.length > 0 ? 'fail' : 'pass';
      const command = maskSecrets((red.length > 0 ? red : all).map((result) => result.command).join('; '));
      const errors = red.flatMap((result) => result.errors.split('\n')).slice(-ERROR_LINES);
      // If files changed after a gate ended, its result is for the tree that it saw.
      const stale = all.find((result) => result.tree !== tree && result.touched.length === 0);
      const { counted, raisedTo } = recordGate(task, kind, { outcome, command, errors, tree: stale?.tree ?? tree });
      store.events.log('gate', { task: task.id, kind, outcome, counted, command });
      if (raisedTo) store.events.log('task.escalated', { task: task.id, gate: kind, to: raisedTo });
    }
  });
}
