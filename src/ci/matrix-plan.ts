import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Engine } from '../engine/engine.ts';
import type { Step } from '../engine/step.ts';
import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import type { Repository } from '../git/repository.ts';
import { writeWhole } from '../text/write-whole.ts';
import { reviewAt } from '../workflows/review/publish.ts';
import { pinnedTarget } from '../workflows/review/workflow.ts';
import { readFolderFile } from './folder-file.ts';
import { restoreState, saveState } from './saved-state.ts';

export const PLAN_INDEX = 'plan.json';

const inFolder = z.string().regex(/^(briefs|reports)\/\w[\w.-]*$/);
const job = z.object({
  id: z.string(),
  agent: z.string(),
  model: z.string(),
  size: z.int(),
  brief: inFolder,
  report: inFolder,
});
const done = z.object({ verdict: z.string().nullable(), summary: z.string(), ok: z.boolean() });
const schema = z.object({
  format: z.literal(1),
  /** With its start time, which tells it from a namesake in another store. Null where no run was needed. */
  run: z.object({ id: z.string(), startedAt: z.int() }).nullable(),
  jobs: z.array(job),
  /** Where no run was needed, why, and the run whose review stands. */
  outcome: done.extend({ standing: z.string().nullable() }).optional(),
});

export type MatrixPlan = z.output<typeof schema>;
export type PlannedJob = z.output<typeof job>;

/** Writes the briefs of the step's jobs, and all that another machine needs to check and gather their reports. */
export function exportPlan(workspace: Workspace, engine: Engine, step: Step, folder: string): MatrixPlan {
  // In each report's name, so that one from another plan is never taken for this one's.
  const mark = randomUUID().slice(0, 8);
  const spawned = step.step === 'spawn' ? step.jobs : [];
  const briefs = spawned.map(({ brief }) => readFileSync(brief, 'utf8'));
  const jobs = spawned.map(({ id, agent, model }, at) => {
    const name = id.replace(/[^\w.-]/g, '_');
    return {
      id,
      agent,
      model,
      size: briefs[at]?.length ?? 0,
      brief: `briefs/${name}.md`,
      report: `reports/${name}.${mark}.txt`,
    };
  });
  const run = step.run === null ? null : { id: step.run, startedAt: engine.run(step.run).startedAt };
  const plan: MatrixPlan = { format: 1, run, jobs };
  if (step.step === 'done' && !run) {
    const { verdict, summary, ok, report } = step;
    plan.outcome = { verdict, summary, ok, standing: reviewAt(workspace.store, report)?.result.run ?? null };
  }
  writeWhole(join(folder, PLAN_INDEX), `${JSON.stringify(plan, null, 2)}\n`);
  rmSync(join(folder, 'briefs'), { recursive: true, force: true });
  for (const [at, { brief }] of jobs.entries()) writeWhole(join(folder, brief), briefs[at] ?? '');
  const target = run && pinnedTarget(workspace.store, run.id);
  saveState(workspace, join(folder, 'state'), target ? [target.head, target.base, target.trusted] : []);
  return plan;
}

export function readPlan(folder: string): MatrixPlan {
  return readFolderFile(join(folder, PLAN_INDEX), schema, 'muster matrix plan');
}

/** Gives a repository that has no store the planner's. */
export function adoptPlan(repo: Repository, folder: string): string[] {
  return restoreState(repo, join(folder, 'state'));
}

/** Refuses to go on where the reviewed commits are not whole. */
export function requireCommits({ repo, store }: Workspace, run: string, lost: readonly string[]): void {
  const target = pinnedTarget(store, run);
  if (!target || ![target.head, target.base, target.trusted].some((id) => lost.includes(id))) return;
  throw new MusterError(
    `${repo.root} lacks the history that ${run} builds on. Clone with the default branch's whole history (in GitHub Actions, fetch-depth: 0).`,
  );
}
