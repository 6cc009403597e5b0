import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { settledFiles } from '../config/load.ts';
import { CONFIG_FILE } from '../config/settings-file.ts';
import { beginAttempt } from '../engine/attempts.ts';
import { briefPath } from '../engine/brief-path.ts';
import { maskedJson } from '../engine/check-reply.ts';
import { Engine } from '../engine/engine.ts';
import { extractReport } from '../engine/extract-report.ts';
import { thisProcess } from '../engine/owner.ts';
import { attempt, type Runners } from '../engine/runner/attempt.ts';
import { usageOf } from '../engine/runner/budget.ts';
import { inParallel } from '../engine/runner/in-parallel.ts';
import { promptFor } from '../engine/step.ts';
import type { Workflow } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { Repository } from '../git/repository.ts';
import type { Job } from '../store/jobs.ts';
import { Store } from '../store/store.ts';
import { writeOwnFile } from '../store/write-own-file.ts';
import { readUserFile } from '../text/read-user-file.ts';
import { writeWhole } from '../text/write-whole.ts';
import { reviewWorkflow } from '../workflows/review/workflow.ts';
import { adoptPlan, type MatrixPlan, type PlannedJob, requireCommits } from './matrix-plan.ts';
import { notePath, type SliceNote } from './slice-note.ts';

const MOST_BRIEF_MEGABYTES = 16;

export interface SliceOptions extends Runners {
  signal: AbortSignal;
  /** Is told of each job as it ends. */
  onEnd(job: Job): void;
}

/** The jobs of a slice such as "2/3". Each goes to the slice with the least to read so far, the largest first. */
export function jobsOfSlice({ jobs }: MatrixPlan, slice: string): PlannedJob[] {
  const [number = 0, total = 0] = (/^(\d{1,4})\/(\d{1,4})$/.exec(slice.trim()) ?? []).slice(1).map(Number);
  if (number < 1 || number > total) {
    throw new MusterError(`"${slice}" is not a slice. Write 2/3 for the second of three; they count from 1.`);
  }
  const loads: number[] = Array(total).fill(0);
  return jobs
    .toSorted((a, b) => b.size - a.size)
    .filter(({ size }) => {
      const lightest = loads.indexOf(Math.min(...loads));
      loads[lightest] = (loads[lightest] ?? 0) + size;
      return lightest === number - 1;
    });
}

/**
 * Runs the jobs that have no report in the folder yet. It works in a clone with no files checked out and a copy of
 * the planner's store, so it leaves the caller's store alone and several slices can share a machine.
 */
export async function runSlice(
  source: Repository,
  folder: string,
  run: string,
  jobs: readonly PlannedJob[],
  options: SliceOptions,
): Promise<void> {
  const open = jobs.filter(({ report }) => !existsSync(join(folder, report)));
  if (open.length === 0) return;
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'muster-slice-')));
  let store: Store | undefined;
  try {
    source.git(['clone', '--quiet', '--shared', '--no-checkout', '--template=', '--', source.root, scratch]);
    const repo = Repository.open(scratch);
    adoptPlan(repo, folder);
    // For the agents' hooks. To this clone, whatever the source has checked out looks like the default branch.
    writeOwnFile(join(scratch, CONFIG_FILE), settledFiles(source).get(CONFIG_FILE) ?? '');
    store = Store.open(repo.commonDir);
    requireCommits({ repo, store }, run, source.root);
    const engine = new Engine({ repo, store }, [reviewWorkflow as Workflow]);
    await inParallel(open, { limit: options.concurrency, signal: options.signal }, (job, signal) =>
      runJob(engine, folder, job, { ...options, signal }),
    );
  } finally {
    store?.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function runJob(engine: Engine, folder: string, planned: PlannedJob, options: SliceOptions): Promise<void> {
  const { id, agent, model } = planned;
  const { run } = engine.job(id);
  const brief = briefPath(engine.run(run), id);
  writeOwnFile(brief, readUserFile(join(folder, planned.brief), 'The brief', MOST_BRIEF_MEGABYTES));
  const job = { id, agent, model, brief, prompt: promptFor(id, brief), files: [] };
  let taken = '';
  const onReport = (_: string, reply: string): void => {
    taken = reply;
  };
  while (beginAttempt(engine.store, id, thisProcess())) {
    await attempt(engine, job, { ...options, onReport }, options.signal);
    options.signal.throwIfAborted();
  }
  const ended = engine.job(id);
  const note: SliceNote = { failure: ended.failure, usage: usageOf(engine.store, run, id) };
  writeWhole(notePath(folder, planned), `${JSON.stringify(note)}\n`);
  if (ended.state === 'done') writeWhole(join(folder, planned.report), portable(taken, engine.run(run).home));
  options.onEnd(ended);
}

/** The file becomes a CI artifact, and is checked again under another root. */
function portable(reply: string, root: string): string {
  const extracted = extractReport(reply);
  const json = maskedJson(extracted.fault === undefined ? extracted.report : {});
  return `${json.replaceAll(JSON.stringify(`${root}/`).slice(1, -1), '')}\n`;
}
