import { join } from 'node:path';
import type { Run } from '../store/runs.ts';

export function briefPath(run: Run, job: string): string {
  // The start time keeps a run from finding the briefs of a namesake in a store that was since removed.
  const folder = `${run.id}-${run.startedAt.toString(36).slice(-4)}`;
  return join(run.home, '.muster', 'jobs', folder, `${job.slice(run.id.length + 1)}.md`);
}
