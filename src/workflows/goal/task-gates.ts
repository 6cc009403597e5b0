import type { GateCommand, GateReport } from '../../gates/gate.ts';
import { runGates } from '../../gates/run-gates.ts';
import type { Repository } from '../../git/repository.ts';
import { replaceWorkingTree, workingTree } from '../../git/snapshot.ts';
import { listSome } from '../../text/count.ts';
import { pin } from '../editing/pinned-code.ts';
import type { Goal } from './goal.ts';

/** Runs the gates in a task's worktree, and takes back what they write, which would pass for the engineer's work. */
export async function taskGates(
  { flow, config }: Goal,
  repo: Repository,
  gates: readonly GateCommand[],
): Promise<{ report: GateReport; undone: string }> {
  const options = { timeoutSeconds: config.gates.timeout_seconds, run: flow.run.id };
  const report = await runGates({ repo, store: flow.store }, gates, options);
  if (report.touched.length === 0) return { report, undone: '' };
  const after = workingTree(repo);
  const kept = pin(repo, after).slice(0, 12);
  replaceWorkingTree(repo, after, report.tree);
  const undone = `${listSome(report.touched)} changed while the gates ran. That was undone, and is kept as commit ${kept}.`;
  return { report, undone };
}
