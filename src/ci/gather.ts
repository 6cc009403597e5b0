import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine } from '../engine/engine.ts';
import { giveUp } from '../engine/runner/attempt.ts';
import { MusterError } from '../errors.ts';
import { isSettled } from '../store/jobs.ts';
import { readUserFile } from '../text/read-user-file.ts';
import { readFolderFile } from './folder-file.ts';
import type { PlannedJob } from './matrix-plan.ts';
import { notePath, sliceNote } from './slice-note.ts';

const MOST_REPORT_MEGABYTES = 8;

/** Checks and records each job's report. A job with none fails, so a lost slice never passes for a clean one. */
export function gatherReports(engine: Engine, folder: string, jobs: readonly PlannedJob[]): void {
  for (const job of jobs.filter(({ id }) => !isSettled(engine.job(id)))) {
    let failure: string;
    try {
      failure = take(engine, folder, job);
    } catch (error) {
      if (!(error instanceof MusterError)) throw error;
      failure = error.message;
    }
    giveUp(engine, job.id, failure);
  }
}

/** Gives the reason that stands if the job is still open afterwards. */
function take(engine: Engine, folder: string, job: PlannedJob): string {
  const [noteFile, reportFile] = [notePath(folder, job), join(folder, job.report)];
  const note = existsSync(noteFile) ? readFolderFile(noteFile, sliceNote, 'muster matrix run') : undefined;
  if (note?.usage) engine.store.events.log('job.usage', { job: job.id, ...note.usage }, engine.job(job.id).run);
  if (!existsSync(reportFile)) return note?.failure ?? 'its slice brought no report';
  const reply = readUserFile(reportFile, 'The report', MOST_REPORT_MEGABYTES);
  let receipt = engine.submit(job.id, reply);
  // Its agent is gone and can correct nothing, so the valid part stands, as it does after the last return.
  while (receipt.status === 'returned') receipt = engine.submit(job.id, reply);
  return `no valid report: ${receipt.status === 'lost' ? receipt.faults[0] : ''}`;
}
