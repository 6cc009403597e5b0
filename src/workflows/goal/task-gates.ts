import type { GateCommand, GateReport } from '../../gates/gate.ts';
import { runGates } from '../../gates/run-gates.ts';
import type { Repository } from '../../git/repository.ts';
import { expectGateWrites, undoGateWrites } from './git/gate-writes.ts';
import type { Goal } from './goal.ts';

/** Runs the gates in a task's worktree, and takes back what they write. Without `baseline`, this run is the baseline. */
export async function taskGates(
  { flow, config }: Goal,
  repo: Repository,
  gates: readonly GateCommand[],
  baseline?: GateReport,
): Promise<{ report: GateReport; undone: string }> {
  const options = { timeoutSeconds: config.gates.timeout_seconds, run: flow.run.id };
  undoGateWrites(repo);
  expectGateWrites(repo, baseline?.touched);
  const report = await runGates({ repo, store: flow.store }, gates, options);
  expectGateWrites(repo, report.touched, report.tree);
  return { report, undone: undoGateWrites(repo) };
}
