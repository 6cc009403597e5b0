import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { patchBetween } from '../../git/patch-text.ts';
import type { Repository } from '../../git/repository.ts';
import type { Change } from './swap.ts';

export function patchName(job: string): string {
  return `${job.replace(/[^\w.-]/g, '-')}.patch`;
}

/** Saves a job's edit before it is taken off the disk, so that even an abandoned run loses none of it. */
export function keepPatch(repo: Repository, folder: string, job: string, { before, after, files }: Change): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, patchName(job)), patchBetween(repo, before, after, files));
}
