import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import { runBaseline } from '../../gates/baseline.ts';
import type { GateCommand, GateReport } from '../../gates/gate.ts';
import { runGates } from '../../gates/run-gates.ts';
import { storedGates } from '../../gates/stored-gates.ts';
import type { Target } from '../../git/target-types.ts';
import { claimReportFolder } from '../../report/report-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { commandsOf, takeBaseline } from '../editing/baseline.ts';
import { holdWorktree } from '../editing/hold-worktree.ts';
import { firstLine, leftBranch } from '../editing/land-change.ts';
import { scrutinize } from '../editing/scrutinize.ts';
import { simplify } from '../editing/simplify.ts';
import { publishSelfReview } from './publish-self-review.ts';

export interface SelfReviewPlan {
  target: Target;
  /** The changed files that a review would read. */
  files: string[];
  /** The paths that the change deleted or moved away from. */
  gone: string[];
  config: Config;
  simplifyOnly: boolean;
}

export function selfReview(flow: Flow, plan: SelfReviewPlan): Outcome {
  const { repo, run } = flow;
  const { target, files, gone } = plan;
  // That setting spares a resolve its simplifier. Here one was asked for.
  const config = { ...plan.config, resolve: { ...plan.config.resolve, simplify: true } };
  flow.atomically('hold', () => holdWorktree(flow, target.head));
  const folder = flow.once('folder', () => claimReportFolder(repo.root, 'reviews', target.branch, new Date()));
  const { baseline: found } = takeBaseline(flow, config, () => null);
  // The agents are shown the whole change, and their edits are held to the gates as the change left them.
  const baseline = { ...found, origin: target.base };
  const gatesBefore = withoutChange(flow, plan, found.gates, found.report);

  const common = { config, baseline, folder };
  const simplified = simplify(flow, { ...common, files, standard: { gates: found.report, tests: [] } });
  const standard = { gates: simplified.kept?.gates ?? found.report, tests: [] };
  const scrutinized = plan.simplifyOnly
    ? undefined
    : scrutinize(flow, { ...common, files: [...files, ...gone], standard, gatesBefore });

  const moved = flow.once('branch', () => leftBranch(flow, baseline) ?? null);
  if (moved) return { verdict: null, summary: firstLine(moved), report: null, ok: false };
  const gates = flow.exec('gates', `Run the gates on the result: ${commandsOf(found.gates) || 'none'}`, () =>
    runGates(flow, found.gates, { timeoutSeconds: config.gates.timeout_seconds, run: run.id }),
  );
  const before = gatesBefore ?? withoutChange(flow, plan, found.gates, gates);
  const { checkpoint } = found;
  return flow.once('outcome', () =>
    publishSelfReview(folder, { label: target.label, files, checkpoint, simplified, scrutinized, gates, before }),
  );
}

/** The gates on the change's base. Only a failure needs them, to tell whether the change is to blame. */
function withoutChange(
  flow: Flow,
  { target, config }: SelfReviewPlan,
  gates: readonly GateCommand[],
  now: GateReport,
): GateReport | undefined {
  if (now.gates.every(({ outcome }) => outcome === 'pass')) return undefined;
  const { repo, store } = flow;
  return flow.exec('base-gates', `Run the gates on a copy without the change: ${commandsOf(gates)}`, () => {
    const tree = repo.treeOf(target.base);
    const stored = storedGates(store, tree, gates);
    if (stored.length === gates.length) return { tree, gates: stored, touched: [] };
    const timeoutSeconds = config.gates.timeout_seconds;
    return runBaseline(repo, gates, { commit: target.base, current: now.tree, timeoutSeconds });
  });
}
