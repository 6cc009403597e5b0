import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import { findGates } from '../../gates/find-gates.ts';
import type { GateCommand, GateReport } from '../../gates/gate.ts';
import { runGates } from '../../gates/run-gates.ts';
import { isProtected } from '../../git/branches.ts';
import { saveCheckpoint } from '../../tasks/checkpoint.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { pin } from './pinned-code.ts';

/** How things stood before any agent edited. */
export interface Baseline {
  checkpoint: string;
  /** A pin of the files, once the gates had run. */
  origin: string;
  /** Null on a detached HEAD. */
  branch: string | null;
  /** Why nothing may be committed here. */
  noCommits?: string;
  /** Found now, so that no edit can choose the commands that judge it. */
  gates: GateCommand[];
  report: GateReport;
  /** Whether a test gate ran, so that a regression test can. */
  hasTests: boolean;
}

/** Saves a checkpoint and runs the gates. `survey` is further slow work on the untouched files, for the same step. */
export function takeBaseline<T>(
  flow: Flow,
  config: Config,
  survey: (origin: string) => T,
): { baseline: Baseline; surveyed: T } {
  const { repo, run } = flow;
  const found = flow.once('checkpoint', () => {
    const branch = repo.currentBranch();
    const isShared = branch !== null && isProtected(repo, branch, config.protected_branches);
    const noCommits = branch === null ? 'HEAD is detached' : isShared ? `${branch} is a protected branch` : undefined;
    const gates = findGates(repo, config);
    return { checkpoint: saveCheckpoint(flow, `before ${run.workflow} ${run.id}`).id, branch, noCommits, gates };
  });
  const what = found.gates.length > 0 ? `Take a baseline: ${commandsOf(found.gates)}` : 'Take a baseline of the files';
  return flow.exec('baseline', what, async () => {
    const report = await runGates(flow, found.gates, { timeoutSeconds: config.gates.timeout_seconds, run: run.id });
    const origin = pin(repo);
    return { baseline: { ...found, origin, report, hasTests: ranTestGate(report) }, surveyed: survey(origin) };
  });
}

export function ranTestGate(report: GateReport): boolean {
  return report.gates.some(({ kind, outcome }) => kind === 'test' && outcome !== 'could-not-run');
}

/** For the user, who is told what an exec step will run. */
export function commandsOf(gates: readonly GateCommand[]): string {
  return maskSecrets(gates.map(({ command }) => command).join('; '));
}
