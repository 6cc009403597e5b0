import { STATUSES } from '../findings/finding.ts';
import type { Store } from '../store/store.ts';
import { grouped } from './grouped.ts';
import { type ModelUsage, modelUsage } from './model-usage.ts';
import { type PhaseTime, phaseTimes } from './phase-times.ts';
import { type ReviewerRecord, reviewerRecords } from './reviewer-records.ts';

export interface Stats {
  runs: { workflow: string; count: number }[];
  phases: PhaseTime[];
  usage: ModelUsage[];
  gates: { kind: string; runs: number; passed: number }[];
  /** How often failures raised a model, or sent a goal's task to the user. */
  escalations: number;
  reviewers: ReviewerRecord[];
}

/** A gate that could not run, or whose exit status was hidden, says nothing of the code. */
const JUDGED = new Set<unknown>(['pass', 'fail', 'timeout']);

/** Over every run, branch and worktree of the repository. */
export function gatherStats(store: Store): Stats {
  const runs = store.runs.recent(Number.MAX_SAFE_INTEGER).reverse();
  const events = store.events.ofTypes(['gate.ran', 'gate', 'task.escalated', 'run.escalated']);
  // A `gate` with a session is a command that a hook saw. Without one, it only credits a `gate.ran` to a task.
  const gates = events.filter(
    ({ type, data }) => (type === 'gate.ran' || (type === 'gate' && data.session)) && JUDGED.has(data.outcome),
  );
  return {
    runs: grouped(runs, ({ workflow }) => workflow).map(([workflow, group]) => ({ workflow, count: group.length })),
    phases: phaseTimes(store, runs),
    usage: modelUsage(store),
    gates: grouped(gates, ({ data }) => String(data.kind)).map(([kind, group]) => ({
      kind,
      runs: group.length,
      passed: group.filter(({ data }) => data.outcome === 'pass').length,
    })),
    escalations: events.filter(({ type }) => type.endsWith('.escalated')).length,
    reviewers: reviewerRecords(store.findings.withStatus(STATUSES).map(({ finding }) => finding)),
  };
}
