import { MusterError } from '../errors.ts';
import type { Repository } from './repository.ts';
import { reasonOf, runGit } from './run-git.ts';

const USAGE_STATUS = 129;

/** Merges without touching a file or an index. Conflicted files hold markers, with the lines of `ours` first. */
export function mergeCommits(repo: Repository, ours: string, theirs: string): { tree: string; conflicts: string[] } {
  const options = ['--write-tree', '-z', '--name-only', '--no-messages'];
  const result = runGit(repo.root, ['merge-tree', ...options, ours, theirs]);
  if (result.status === USAGE_STATUS)
    throw new MusterError('Goals need git 2.38 or newer: upgrade git, then try again.');
  const [tree, ...conflicts] = result.stdout.toString().split('\0').filter(Boolean);
  if (tree === undefined || (result.status !== 0 && result.status !== 1)) {
    throw new MusterError(`git could not merge in ${repo.root} (${reasonOf(result)}): mend that, then try again.`);
  }
  // A conflict over a renamed folder can name no file.
  return { tree, conflicts: result.status === 1 && conflicts.length === 0 ? ['.'] : conflicts };
}
