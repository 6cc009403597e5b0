import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine } from '../engine/engine.ts';
import { giveUp } from '../engine/runner/attempt.ts';
import { usageOf } from '../engine/runner/budget.ts';
import type { DoneStep } from '../engine/step.ts';
import { MusterError } from '../errors.ts';
import { isSettled } from '../store/jobs.ts';
import type { Store } from '../store/store.ts';
import { readUserFile } from '../text/read-user-file.ts';
import { summaryPath } from '../workflows/review/publish.ts';
import { readFolderFile } from './folder-file.ts';
import type { MatrixPlan, PlannedJob } from './matrix-plan.ts';
import { notePath, sliceNote } from './slice-note.ts';

const MOST_REPORT_MEGABYTES = 8;

/** Checks and records each job's report. A job with none fails, so a lost slice never passes for a clean one. */
export function gatherReports(engine: Engine, folder: string, jobs: readonly PlannedJob[]): void {
  for (const job of jobs.filter(({ id }) => !isSettled(engine.job(id)))) {
    giveUp(engine, job.id, take(engine, folder, job));
  }
}

/** The outcome of a plan that needed no run. */
export function standingStep(store: Store, outcome: MatrixPlan['outcome']): DoneStep {
  const { standing, ...said } = outcome ?? { verdict: null, summary: '', ok: false, standing: null };
  const review =
    standing && store.reviews.ofRun(standing.id).findLast(({ result }) => result.target.branch === standing.branch);
  return { step: 'done', run: null, ...said, report: review ? summaryPath(review.folder) : null };
}

/** Gives the reason that stands if the job is still open afterwards. A fault of this machine is thrown instead. */
function take(engine: Engine, folder: string, job: PlannedJob): string {
  const note = orRefusal(() => readFolderFile(notePath(folder, job), sliceNote, 'muster matrix run'));
  const { usage, failure } = note instanceof MusterError ? { usage: null, failure: null } : note;
  const { run } = engine.job(job.id);
  if (usage && !usageOf(engine.store, run, job.id))
    engine.store.events.log('job.usage', { job: job.id, ...usage }, run);
  const file = join(folder, job.report);
  if (!existsSync(file)) return failure ?? 'its slice brought no report';
  const reply = orRefusal(() => readUserFile(file, 'The report', MOST_REPORT_MEGABYTES));
  if (reply instanceof MusterError) return reply.message;
  let receipt = engine.submit(job.id, reply);
  // Its agent is gone and can correct nothing, so the valid part stands, as it does after the last return.
  while (receipt.status === 'returned') receipt = engine.submit(job.id, reply);
  return `no valid report: ${receipt.status === 'lost' ? receipt.faults[0] : ''}`;
}

function orRefusal<T>(read: () => T): T | MusterError {
  try {
    return read();
  } catch (error) {
    if (error instanceof MusterError) return error;
    throw error;
  }
}
