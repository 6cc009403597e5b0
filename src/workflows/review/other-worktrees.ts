import { loadSettledConfig } from '../../config/load.ts';
import type { Workspace } from '../../engine/workflow.ts';
import type { Repository } from '../../git/repository.ts';
import { listWorktrees, type Survey, surveyWorktrees, type Worktree } from '../../git/worktrees.ts';
import { count, listSome } from '../../text/count.ts';
import { isIncomplete } from './standing.ts';

export function worktreesWithWork(repo: Repository, base: string | undefined, except?: string): Survey {
  const config = loadSettledConfig(repo);
  return surveyWorktrees(repo, {
    protectedBranches: config.protected_branches,
    base: base ?? config.review.base,
    except,
  });
}

/** The other worktrees whose present files no complete review has seen. */
export function awaitingReview({ repo, store }: Workspace, base: string | undefined): Worktree[] {
  if (listWorktrees(repo).length < 2) return [];
  const here = repo.currentBranch();
  return worktreesWithWork(repo, base, repo.root).found.filter(({ branch, tree }) => {
    if (tree === null || branch === here) return false;
    const last = store.reviews.latestOn(branch)?.result;
    if (!last || isIncomplete(last)) return true;
    return repo.tryGit(['rev-parse', `${last.target.head}^{tree}`]) !== tree;
  });
}

export function awaitingLine(others: readonly Worktree[]): string {
  const names = listSome(others.map(({ branch }) => branch));
  return `${count(others.length, 'other worktree awaits', 'other worktrees await')} review: ${names}.`;
}
