import { isSettled, type Job } from '../store/jobs.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { grouped } from './grouped.ts';

export interface PhaseTime {
  workflow: string;
  phase: string;
  runs: number;
  medianSeconds: number;
}

/** Each workflow's phases, in the order that its runs first reached them. */
export function phaseTimes(store: Store, runs: readonly Run[]): PhaseTime[] {
  return grouped(runs, ({ workflow }) => workflow).flatMap(([workflow, group]) => {
    const times = new Map<string, number[]>();
    for (const run of group) {
      const jobs = store.jobs.ofRun(run.id);
      for (const phase of new Set(jobs.map((job) => job.phase))) {
        const time = busyTime(jobs.filter((job) => job.phase === phase));
        if (time !== undefined) times.set(phase, [...(times.get(phase) ?? []), time]);
      }
    }
    return [...times].map(([phase, all]) => ({
      workflow,
      phase,
      runs: all.length,
      medianSeconds: Math.round(median(all) / 100) / 10,
    }));
  });
}

/** While any of the jobs ran: a phase can come round again, and what lies between is not its time. */
function busyTime(jobs: readonly Job[]): number | undefined {
  const spans = jobs.flatMap(({ startedAt, endedAt }) => (startedAt && endedAt ? [{ startedAt, endedAt }] : []));
  if (spans.length === 0 || !jobs.every(isSettled)) return undefined;
  let total = 0;
  let reached = 0;
  for (const { startedAt, endedAt } of spans.sort((a, b) => a.startedAt - b.startedAt)) {
    total += Math.max(0, endedAt - Math.max(startedAt, reached));
    reached = Math.max(reached, endedAt);
  }
  return total;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2;
}
