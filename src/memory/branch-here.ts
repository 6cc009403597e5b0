import { shortId } from '../git/history.ts';
import type { Repository } from '../git/repository.ts';

/** The name that this worktree's findings and lessons are kept under. */
export function branchHere(repo: Repository): string {
  return repo.currentBranch() ?? `commit-${shortId(repo.commitOf('HEAD') ?? '')}`;
}
