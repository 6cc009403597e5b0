import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from './repository.ts';
import { runGit } from './run-git.ts';
import { withScratch } from './scratch.ts';

/** `git merge-file` exits with its number of conflicts, up to this, and with more when it cannot merge. */
const MOST_CONFLICTS = 127;

/** Stores the three-way merge of a file, conflict markers included. Null if a version is binary or gone. */
export function mergeBlobs(repo: Repository, branch: string, ancestor: string, base: string): string | null {
  if (branch === ancestor || branch === base) return base;
  const versions = Object.entries({ branch, ancestor, base });
  const blobs = repo.readBlobs([branch, ancestor, base]);
  if (versions.some(([, id]) => !blobs.has(id))) return null;
  const { status, stdout } = withScratch((dir) => {
    for (const [name, id] of versions) writeFileSync(join(dir, name), blobs.get(id) ?? '');
    // The user's conflict style would change the result's id.
    return runGit(dir, ['-c', 'merge.conflictStyle=merge', 'merge-file', '-p', ...versions.map(([name]) => name)]);
  });
  if (status === null || status > MOST_CONFLICTS) return null;
  return repo.git(['hash-object', '-w', '--no-filters', '--stdin'], { input: stdout });
}
