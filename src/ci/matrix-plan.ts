import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Engine } from '../engine/engine.ts';
import type { Step } from '../engine/step.ts';
import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import type { Repository } from '../git/repository.ts';
import type { Store } from '../store/store.ts';
import { writeWhole } from '../text/write-whole.ts';
import { reviewAt } from '../workflows/review/publish.ts';
import { pinnedTarget } from '../workflows/review/workflow.ts';
import { readFolderFile } from './folder-file.ts';
import { isWhole, restoreState, saveState } from './saved-state.ts';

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
/** Its start time tells a run from a namesake in another store. */
const namedRun = z.object({ id: z.string(), startedAt: z.int() });
const schema = z.object({
  format: z.literal(1),
  /** Null where no run was needed. */
  run: namedRun.nullable(),
  jobs: z.array(job),
  /** Where no run was needed, why, and the run whose review stands. */
  outcome: done.extend({ standing: namedRun.extend({ branch: z.string() }).nullable() }).optional(),
});

export type NamedRun = z.output<typeof namedRun>;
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
  const named = (id: string): NamedRun => ({ id, startedAt: engine.run(id).startedAt });
  const run = step.run === null ? null : named(step.run);
  const plan: MatrixPlan = { format: 1, run, jobs };
  if (step.step === 'done' && !run) {
    const { verdict, summary, ok, report } = step;
    const last = reviewAt(workspace.store, report)?.result;
    plan.outcome = { verdict, summary, ok, standing: last ? { ...named(last.run), branch: last.target.branch } : null };
  }
  writeWhole(join(folder, PLAN_INDEX), `${JSON.stringify(plan, null, 2)}\n`);
  rmSync(join(folder, 'briefs'), { recursive: true, force: true });
  mkdirSync(join(folder, 'reports'), { recursive: true });
  for (const [at, { brief }] of jobs.entries()) writeWhole(join(folder, brief), briefs[at] ?? '');
  saveState(workspace, join(folder, 'state'), run ? commitsOf(workspace.store, run.id) : []);
  return plan;
}

export function readPlan(folder: string): MatrixPlan {
  return readFolderFile(join(folder, PLAN_INDEX), schema, 'muster matrix plan');
}

/** Gives a repository that has no store the planner's. */
export function adoptPlan(repo: Repository, folder: string): void {
  restoreState(repo, join(folder, 'state'));
}

/** Refuses to go on where the reviewed commits are not whole. `clone` is the folder that the user can mend. */
export function requireCommits({ repo, store }: Workspace, run: string, clone = repo.root): void {
  if (commitsOf(store, run).every((id) => isWhole(repo, id))) return;
  throw new MusterError(
    `${clone} lacks the history that ${run} builds on. Clone with the default branch's whole history (in GitHub Actions, fetch-depth: 0).`,
  );
}

function commitsOf(store: Store, run: string): string[] {
  const target = pinnedTarget(store, run);
  return target ? [target.head, target.base, target.trusted] : [];
}
