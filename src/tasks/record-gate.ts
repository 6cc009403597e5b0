import { type Gate, type GateKind, type Task, TIERS, type Tier } from '../store/tasks.ts';

const FAILURES_PER_TIER = 2;
const FAILURES_PER_TIER_IN_ECO = 4;

function failuresPerTier(eco: boolean): number {
  return eco ? FAILURES_PER_TIER_IN_ECO : FAILURES_PER_TIER;
}

/** The tier that work which began on `start` has reached after this many failures. */
export function tierAfter(start: Tier, failures: number, eco: boolean): Tier {
  return TIERS[TIERS.indexOf(start) + Math.floor(failures / failuresPerTier(eco))] ?? 'council';
}

/**
 * Records a gate's run in the task. Work is test-first, so the first red run is free: a failure counts when the gate
 * fails again after an edit, and never while it has been failing since before the task.
 */
export function recordGate(task: Task, kind: GateKind, run: Omit<Gate, 'red'>): { counted: boolean; raisedTo?: Tier } {
  const earlier = task.gates[kind];
  if (run.outcome === 'unknown') {
    // A hidden status adds nothing to what is known of this very tree.
    if (earlier?.tree !== run.tree) task.gates[kind] = { ...run, red: earlier?.red };
    return { counted: false };
  }
  if (run.outcome === 'could-not-run') {
    // A missing tool says nothing about the work, so it neither counts nor ends a streak.
    task.gates[kind] = { ...run, red: earlier?.red };
    return { counted: false };
  }
  if (run.outcome === 'pass') {
    task.gates[kind] = run;
    return { counted: false };
  }
  const beforeTask = earlier?.red?.beforeTask || run.tree === task.startTree;
  const counted = earlier?.red !== undefined && earlier.red.tree !== run.tree && !beforeTask;
  const red = { tree: run.tree, beforeTask, streak: (earlier?.red?.streak ?? 0) + Number(counted) };
  task.gates[kind] = { ...run, red };
  if (!counted) return { counted };
  task.iterations.used++;
  const raisedTo = TIERS[TIERS.indexOf(task.tier) + 1];
  if (!raisedTo || red.streak < failuresPerTier(task.eco)) return { counted };
  red.streak = 0;
  task.tier = raisedTo;
  task.escalations.push({ to: raisedTo, gate: kind, at: Date.now() });
  return { counted, raisedTo };
}

/** The model for the task's next agent, once failures have raised its tier. The council sits on opus. */
export function raisedModel({ escalations, tier }: Task): string | undefined {
  if (escalations.length === 0) return undefined;
  return tier === 'council' ? 'opus' : tier;
}
