import { loadSettledConfig } from '../../config/load.ts';
import { MusterError } from '../../errors.ts';
import { isProtected } from '../../git/branches.ts';
import { fetchPull } from '../../git/fetch-pull.ts';
import { shortId } from '../../git/history.ts';
import { pathLimits } from '../../git/path-limits.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import { GitHub } from '../../github/client.ts';
import { githubHost, isGitHubHost } from '../../github/host.ts';
import { getPull, type Pull } from '../../github/pulls.ts';
import { parseReference } from '../../github/reference.ts';
import { githubRemotes, type Remote, remoteFor, repositoryOf, sameRepository } from '../../github/remote.ts';
import { pullRequirements } from './pull-requirements.ts';

const LARGEST_NUMBER = 2 ** 31 - 1;

export interface PullTarget {
  target: Target;
  requirements: string | null;
  warnings: string[];
}

/** A bare number is not enough: it could be a commit. */
export function namesPull(word: string): boolean {
  return parseReference(word, 'pull') !== null;
}

/** Pins a pull request for review, and leaves the checkout as it is. `named` may also be a bare number. */
export function pullTarget(repo: Repository, named: string, paths: string[]): PullTarget {
  const { repository, remote, number } = locate(repo, named);
  const warnings: string[] = [];
  const github = new GitHub(repo.root, { warn: (warning) => warnings.push(warning) });
  const pull = getPull(github, repository, number);
  const { head, base, trusted } = fetchPull(repo, remote, pull);
  if (pull.state !== 'open') warnings.push(`#${number} is already ${pull.state}.`);
  if (head !== pull.head.sha) {
    warnings.push(
      `#${number} is being updated: this run is of ${shortId(head)}, but GitHub named ${shortId(pull.head.sha)}.`,
    );
  }
  const target: Target = {
    pull: { repository, number, url: pull.url },
    kind: 'branch',
    label: `pull request #${number} against ${pull.base.ref}`,
    branch: ownBranch(repo, pull, head) ?? numberedBranch(repo, pull),
    base,
    head,
    commit: head,
    trusted,
    paths: pathLimits(repo, paths, base, head),
  };
  const asked = pullRequirements(github, pull);
  return { target, requirements: asked.requirements, warnings: [...warnings, ...asked.warnings] };
}

function locate(repo: Repository, named: string): Remote & { number: number } {
  const reference = parseReference(/^\d+$/.test(named) ? `#${named}` : named, 'pull');
  if (!reference || reference.number < 1 || reference.number > LARGEST_NUMBER) {
    throw new MusterError(`"${named}" names no pull request: give its number, owner/name#42 or its URL.`);
  }
  const { host, repository, number } = reference;
  if (host && !isGitHubHost(host)) {
    throw new MusterError(`That pull request is on ${host}, not ${githubHost()}: to use that host, set GH_HOST to it.`);
  }
  const usual = repositoryOf(repo);
  if (!repository || sameRepository(repository, usual.repository)) return { ...usual, number };
  const known = githubRemotes(repo).find((each) => sameRepository(each.repository, repository));
  if (known) return { ...known, number };
  // Its base branch would supply the config, and with it commands to run.
  throw new MusterError(
    `${repository} is not a remote of this clone: run Muster in a clone of it, or if you trust it, \`git remote add <name> ${remoteFor(repo, repository).remote}\`.`,
  );
}

/** The user's own branch shares its findings with its pull request. A branch that only has its name must not. */
function ownBranch(repo: Repository, pull: Pull, head: string): string | null {
  const { ref, repository } = pull.head;
  const origin = githubRemotes(repo).find(({ remote }) => remote === 'origin');
  if (!origin || !sameRepository(repository, origin.repository)) return null;
  if (isProtected(repo, ref, loadSettledConfig(repo).protected_branches)) return null;
  const local = repo.commitOf(`refs/heads/${ref}`);
  return local === null || repo.isAncestor(local, head) ? ref : null;
}

/** Each remote has a #42 of its own. */
function numberedBranch(repo: Repository, { repository, number }: Pull): string {
  return sameRepository(repository, repositoryOf(repo).repository) ? `pr-${number}` : `${repository}/pr-${number}`;
}
