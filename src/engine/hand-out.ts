import { existsSync } from 'node:fs';
import { ensureIgnoredFolder } from '../store/ignored-folder.ts';
import { grantOf, type Job } from '../store/jobs.ts';
import type { Run } from '../store/runs.ts';
import { writeOwnFile } from '../store/write-own-file.ts';
import { briefPath } from './brief-path.ts';
import { promptFor, type SpawnedJob } from './step.ts';
import type { JobSpec } from './workflow.ts';

/** A job as a driver gets it. Its brief is written the first time. */
export function handOut(run: Run, job: Job, spec: JobSpec): SpawnedJob {
  const { id, agent, model } = job;
  const brief = briefPath(run, id);
  if (!existsSync(brief)) {
    ensureIgnoredFolder(run.home, 'jobs');
    writeOwnFile(brief, spec.brief(id));
  }
  const cwd = grantOf(job)?.root;
  // A subagent starts in its conversation's folder, whatever its job.
  const prompt = promptFor(id, brief, cwd === run.home ? undefined : cwd);
  return { id, agent, model, prompt, brief, files: spec.files, ...(cwd && { cwd }) };
}
