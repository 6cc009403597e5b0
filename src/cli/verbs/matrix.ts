import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { claimFolder } from '../../ci/folder-file.ts';
import { gatherReports, standingStep } from '../../ci/gather.ts';
import { adoptPlan, exportPlan, PLAN_INDEX, readPlan, requireCommits } from '../../ci/matrix-plan.ts';
import { jobsOfSlice, runSlice } from '../../ci/slice.ts';
import { loadSettledConfig } from '../../config/load.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { FORMAT_FLAG } from '../../report/formats.ts';
import { prepareSqlite } from '../../store/build-sqlite.ts';
import type { Job } from '../../store/jobs.ts';
import { count } from '../../text/count.ts';
import { printable } from '../../text/printable.ts';
import { REVIEW_PHASE } from '../../workflows/review/reviewers.ts';
import { reviewWorkflow } from '../../workflows/review/workflow.ts';
import type { Verb } from '../call.ts';
import { BUDGET_FLAGS, checkDriveFlags, driveWithProgress, finishAndPrint, interrupted } from '../drive-run.ts';
import { flagsOf } from '../flags.ts';
import { interruptible } from '../interruptible.ts';
import { CHECK_FLAGS } from '../output-flags.ts';
import { Progress } from '../progress.ts';
import { runnersOf } from '../runners.ts';
import { folderOf } from './state.ts';

/** These take several reviews, or belong to the job that gathers. */
const NOT_PLANNED = /^--(all|fix|rounds|ensure-pr|post|format|no-agents)\b/;

const plan: Verb = {
  name: 'matrix plan',
  words: `<folder> ${reviewWorkflow.words}`,
  description: "plan a review, and export its reviewers' briefs to a folder",
  flags: flagsOf(reviewWorkflow).filter(({ usage }) => !NOT_PLANNED.test(usage)),
  async run(call) {
    const { engine, request, repo } = call;
    const folder = folderOf(call);
    claimFolder(folder, PLAN_INDEX);
    // With a path, a review looks at no other worktree.
    const own = { ...request, words: request.words.slice(1), flags: { ...request.flags, path: repo.root } };
    let step = engine.start(reviewWorkflow as Workflow, own, call.terminalStarter);
    if (step.step !== 'done') {
      if (!(await driveWithProgress(call, step.run, { beforePhase: REVIEW_PHASE }))) return interrupted(call, step.run);
      step = engine.next(step.run, Number.POSITIVE_INFINITY);
    }
    const { run, jobs } = exportPlan(call, engine, step, folder);
    const said =
      step.step === 'done' ? step.summary : `Exported ${count(jobs.length, 'brief')} of ${step.run} to ${folder}.`;
    return call.print({ run: run?.id ?? null, folder, jobs: jobs.map(({ id }) => id) }, () => printable(said));
  },
};

const run: Verb = {
  name: 'matrix run',
  words: '<folder> <slice>',
  description: 'run one slice of the briefs, such as 2/3, and add its reports to the folder',
  async run(call) {
    const folder = folderOf(call);
    const planned = readPlan(folder);
    const jobs = jobsOfSlice(planned, call.request.words[1] as string);
    const failed: string[] = [];
    const progress = new Progress(process.stderr);
    const onEnd = (job: Job): void => {
      if (job.state === 'failed') failed.push(job.id);
      progress.show([job]);
      progress.detach();
    };
    if (planned.run) {
      const { id } = planned.run;
      const runners = runnersOf(loadSettledConfig(call.repo), call.repo);
      prepareSqlite(call.warn);
      const ended = await interruptible((signal) =>
        runSlice(call.repo, folder, id, jobs, { ...runners, signal, onEnd }).then(() => true),
      );
      if (!ended) return interrupted(call, id);
    }
    const said =
      jobs.length > 0
        ? `This slice has the reports of ${jobs.length - failed.length} of its ${count(jobs.length, 'job')}.`
        : 'This slice has no job.';
    call.print({ jobs: jobs.map(({ id }) => id), failed }, () => said);
    return Number(failed.length > 0);
  },
};

const gather: Verb = {
  name: 'matrix gather',
  words: '<folder>',
  description: "take the slices' reports, and finish the review",
  flags: [FORMAT_FLAG, ...CHECK_FLAGS, ...BUDGET_FLAGS],
  run(call) {
    checkDriveFlags(call);
    const folder = folderOf(call);
    const { run: planned, jobs, outcome } = readPlan(folder);
    if (!call.storeIfUsed()) adoptPlan(call.repo, folder);
    const { engine, store } = call;
    const named = planned ?? outcome?.standing;
    if (named && store.runs.get(named.id)?.startedAt !== named.startedAt) {
      throw new MusterError(
        `${call.repo.root} has a store that lacks this plan. Gather in a fresh clone, or in the one that planned.`,
      );
    }
    if (!planned) return finishAndPrint(call, 'review', standingStep(store, outcome));
    requireCommits(call, planned.id);
    const late = jobs.filter(({ id, report }) => engine.job(id).state === 'failed' && existsSync(join(folder, report)));
    if (late.length > 0) {
      call.warn(
        `${planned.id} was gathered here already, and ${count(late.length, 'job')} failed. To take reports that came since, gather in a fresh clone.`,
      );
    }
    gatherReports(engine, folder, jobs);
    return finishAndPrint(call, 'review', engine.next(planned.id));
  },
};

export const MATRIX_VERBS: Verb[] = [plan, run, gather];
