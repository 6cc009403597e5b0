import { existsSync } from 'node:fs';
import { MusterError } from '../../errors.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import { listWorktrees } from '../../git/worktrees.ts';
import { GitHub } from '../../github/client.ts';
import { homeOf } from '../../github/home.ts';
import { getPull, type Pull, pullOfBranch } from '../../github/pulls.ts';
import { sameRepository } from '../../github/remote.ts';
import { pullTarget } from '../review/pull-target.ts';

export interface CheckedOutPull {
  /** The worktree that has its branch. */
  root: string;
  pull: Pull;
  /** The pull request as GitHub has it. */
  target: Target;
}

/** Finds where a pull request is checked out. Unnamed, it is that of this worktree's branch. No checkout is changed. */
export function checkedOutPull(repo: Repository, named: string | undefined): CheckedOutPull {
  const github = new GitHub(repo.root);
  const { target } = pullTarget(repo, named ?? ownPull(github, repo), []);
  const { repository = '', number = 0 } = target.pull ?? {};
  const pull = getPull(github, repository, number);
  const hereFirst = listWorktrees(repo).sort((a, b) => Number(b.root === repo.root) - Number(a.root === repo.root));
  const found = hereFirst.find(
    ({ root, branch }) => branch !== null && existsSync(root) && isBranchOf(repo, branch, pull, target.head),
  );
  if (!found) {
    throw new MusterError(
      `#${number} is not checked out in any worktree, and Muster never switches yours: run \`gh pr checkout ${number}\`, here or in a new worktree, then resolve again.`,
    );
  }
  const local = `refs/heads/${found.branch}`;
  if (repo.commitOf(local) !== target.head && repo.isAncestor(local, target.head)) {
    throw new MusterError(
      `${found.branch} is behind #${number}: run \`git pull\` in ${found.root}, then resolve again.`,
    );
  }
  return { root: found.root, pull, target };
}

function ownPull(github: GitHub, repo: Repository): string {
  const branch = repo.currentBranch();
  const pull = branch === null ? null : pullOfBranch(github, repo, branch);
  if (pull) return `${pull.number}`;
  throw new MusterError(`${branch ?? 'A detached HEAD'} has no open pull request: name one, as in "#42".`);
}

/** A name alone is not enough: a fork's `main` is not the user's. */
function isBranchOf(repo: Repository, branch: string, { number, head }: Pull, tip: string): boolean {
  const home = homeOf(repo, branch);
  if ('pull' in home) return home.pull === number;
  if (home.branch === head.ref && sameRepository(home.repository, head.repository ?? '')) return true;
  const local = `refs/heads/${branch}`;
  return [head.ref, `pr-${number}`].includes(branch) ? repo.isAncestor(tip, local) : repo.commitOf(local) === tip;
}
