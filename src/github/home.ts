import { isProtected } from '../git/branches.ts';
import { PROTECTED_BRANCHES } from '../git/protected-branches.ts';
import type { Repository } from '../git/repository.ts';
import { githubRemotes, type Remote, repositoryAt, repositoryOf } from './remote.ts';

/** Where a local branch is pushed, and its name there. */
export interface Home extends Remote {
  branch: string;
}

/** A branch that `gh pr checkout` made from a fork that takes no pushes has only its pull request's number. */
export function homeOf(repo: Repository, branch: string): Home | { pull: number } {
  const setting = (key: string): string | null => repo.tryGit(['config', '--get', key]);
  const merge = setting(`branch.${branch}.merge`) ?? '';
  const pull = /^refs\/pull\/(\d+)\/head$/.exec(merge)?.[1];
  if (pull) return { pull: Number(pull) };

  const remotes = githubRemotes(repo);
  const find = (remote: string | null): Remote | undefined => {
    // A branch's remote may be a bare URL.
    const repository = remote && repositoryAt(remote);
    return remote && repository ? { remote, repository } : remotes.find((each) => each.remote === remote);
  };
  const chosen = find(setting(`branch.${branch}.pushRemote`)) ?? find(setting('remote.pushDefault'));
  const tracked = find(setting(`branch.${branch}.remote`));
  const name = merge.replace(/^refs\/heads\//, '');
  // A branch also tracks the one that it was started from, which is no place for its commits. So another name counts
  // only where the user has told git to push there, or where `gh pr checkout` had to rename a fork's branch.
  const renamed =
    tracked?.remote.includes(':') ||
    (/^(upstream|tracking)$/.test(setting('push.default') ?? '') && !isProtected(repo, name, PROTECTED_BRANCHES));
  if (tracked && name && (name === branch || renamed) && (chosen ?? tracked).remote === tracked.remote) {
    return { ...tracked, branch: name };
  }
  return { ...(chosen ?? find('origin') ?? repositoryOf(repo)), branch };
}
