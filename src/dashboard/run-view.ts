import { MusterError } from '../errors.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { boardOf } from '../workflows/goal/board.ts';
import { asItStands } from '../workflows/review/standing.ts';
import type { RunRow, RunView } from './api.ts';
import { currentTicks } from './ticks.ts';

export function runRow({ id, workflow, branch, status, phase, startedAt, endedAt, outcome }: Run): RunRow {
  return { id, workflow, branch, status, phase, startedAt, endedAt, verdict: outcome?.verdict ?? null };
}

export function runView(store: Store | null, id: string): RunView {
  const run = store?.runs.get(id);
  if (!store || !run) throw new MusterError(`There is no run "${id}" in this repository.`);
  const map = store.maps.ofRun(id);
  const reviews = store.reviews.ofRun(id).map((review) => ({
    result: asItStands(store, review),
    isLatest: store.reviews.latestOn(review.result.target.branch)?.id === review.id,
  }));
  return {
    run: runRow(run),
    summary: run.outcome?.summary ?? null,
    jobs: store.jobs.ofRun(id).map(({ id: job, phase, agent, model, state, failure, startedAt, endedAt }) => {
      return { id: job, phase, agent, model, state, failure, startedAt, endedAt };
    }),
    reviews,
    map: map ? { result: map.result, ticked: currentTicks(store, map) } : null,
    goal: boardOf(store, id) ?? null,
  };
}
