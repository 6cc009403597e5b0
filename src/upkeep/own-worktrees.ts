import { locateRepository } from '../git/locate.ts';
import { Repository } from '../git/repository.ts';
import { listWorktrees } from '../git/worktrees.ts';

/** The worktrees that are there and are this repository's. A copied clone still lists those of its original. */
export function ownWorktrees(repo: Repository): Repository[] {
  const roots = new Set([repo.root, ...listWorktrees(repo).map(({ root }) => root)]);
  return [...roots].flatMap((root) => {
    const location = locateRepository(root);
    return location?.root === root && location.commonDir === repo.commonDir ? [new Repository(location)] : [];
  });
}
