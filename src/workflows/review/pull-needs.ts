import { loadSettledConfig } from '../../config/load.ts';
import { MusterError } from '../../errors.ts';
import { runChecks } from '../../findings/checks/run-checks.ts';
import { isProtected, listBranches } from '../../git/branches.ts';
import { diffFiles } from '../../git/diff.ts';
import { fetchCommit } from '../../git/fetch-pull.ts';
import { shortId } from '../../git/history.ts';
import { remoteTip } from '../../git/push.ts';
import type { Repository } from '../../git/repository.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { operationUnderWay } from '../../git/worktrees.ts';
import type { GitHub } from '../../github/client.ts';
import { type Home, homeOf } from '../../github/home.ts';
import { pullOfBranch } from '../../github/pulls.ts';
import { repositoryOf } from '../../github/remote.ts';
import { listSome } from '../../text/count.ts';

/** What stands between the work in a worktree and an open pull request that holds all of it. */
export interface PullNeeds {
  branch: string;
  head: string;
  repository: string;
  base: string;
  /** The base branch's tip on GitHub. */
  baseTip: string;
  commit: { tree: string; files: string[] } | null;
  /** `commits` counts the planned one too. */
  push: { to: Home; commits: number } | null;
  /** The pull request that is open already. */
  number: number | null;
}

/** Only looks. Throws where going on would be unsafe or pointless. */
export function pullNeeds(github: GitHub, repo: Repository, wantedBase?: string): PullNeeds {
  const config = loadSettledConfig(repo);
  const { branch, head } = checkedOutBranch(repo);
  const home = homeOf(repo, branch);
  const guarded = [branch, 'pull' in home ? branch : home.branch].find((name) =>
    isProtected(repo, name, config.protected_branches),
  );
  if (guarded) throw protectedBranch(guarded);

  const tree = workingTree(repo);
  const files = pathsBetween(repo, repo.treeOf(head), tree);
  const commit = files.length > 0 ? { tree, files } : null;
  if (commit) refuseSecrets(repo, head, tree);

  const { repository, remote } = repositoryOf(repo);
  const pull = pullOfBranch(github, repo, branch);
  const usual = github.get<{ default_branch: string }>(`repos/${repository}`).default_branch;
  if (branch === usual) throw protectedBranch(branch);
  const named = wantedBase ?? config.review.base ?? usual;
  const base = pull?.base.ref ?? listBranches(repo).find(({ name }) => name === named)?.short ?? named;
  const baseTip = fetchCommit(repo, remote, `refs/heads/${base}`);
  const settled = { branch, head, repository, base, baseTip, commit, number: pull?.number ?? null };

  if ('pull' in home) {
    if (!commit && pull?.head.sha === head) return { ...settled, push: null };
    throw new MusterError(
      `${branch} is a copy of #${home.pull} that cannot be pushed to: review "#${home.pull}" itself, or work on a branch of your own.`,
    );
  }
  if (!pull && !commit && repo.isAncestor(head, baseTip)) {
    throw new MusterError(`${branch} has nothing that ${base} lacks, so there is no pull request to open.`);
  }
  const pushed = remoteTip(repo, home);
  if (pushed && !repo.isAncestor(pushed, head)) {
    throw new MusterError(
      `${home.branch} on ${home.remote} has commits that ${branch} lacks, and Muster never force-pushes: pull them, or push it yourself.`,
    );
  }
  const unpushed = repo.git(['rev-list', '--parents', head, '--not', baseTip, pushed ?? baseTip, '--']);
  const commits = unpushed === '' ? [] : unpushed.split('\n').map((row) => row.split(' '));
  // One by one, because a secret that a later commit removes is published all the same.
  for (const [id = '', ...parents] of commits) {
    refuseSecrets(repo, parents, id, id);
  }
  const push = commit || pushed !== head ? { to: home, commits: commits.length + (commit ? 1 : 0) } : null;
  return { ...settled, push };
}

export function checkedOutBranch(repo: Repository): { branch: string; head: string } {
  const operation = operationUnderWay(repo);
  if (operation) throw new MusterError(`A ${operation} is under way: finish or abort it, then try again.`);
  const branch = repo.currentBranch();
  if (branch === null) {
    throw new MusterError('HEAD is detached, and a pull request needs a branch: run `git switch -c <name>`.');
  }
  const head = repo.commitOf('HEAD');
  if (head === null) throw new MusterError(`${branch} has no commit yet: start it from the base branch.`);
  return { branch, head };
}

/**
 * `from` may be a commit's parents: a merge adds only what none of them has, and a first commit adds everything.
 * `commit` is given when the change is committed already.
 */
export function refuseSecrets(repo: Repository, from: string | readonly string[], to: string, commit?: string): void {
  const addedTo = (parent: string): string[] =>
    runChecks(diffFiles(repo, parent, to))
      .filter(({ reviewer }) => reviewer === 'check:secret')
      .map(({ path, line }) => `${path}:${line}`);
  const [added = addedTo(repo.emptyTree()), ...others] = [from].flat().map(addedTo);
  const places = added.filter((place) => others.every((other) => other.includes(place)));
  if (places.length === 0) return;
  throw new MusterError(
    commit
      ? `Commit ${shortId(commit)} holds a secret at ${listSome(places)}, so nothing was pushed: take it out of the branch's history, or if it is made up, push the branch yourself.`
      : `The commit would hold a secret at ${listSome(places)}, so none was made: remove it, or if it is made up, add \`muster:allow\` to its line.`,
  );
}

function protectedBranch(branch: string): MusterError {
  return new MusterError(`${branch} is protected, so Muster will not push to it: run \`git switch -c <name>\` first.`);
}
