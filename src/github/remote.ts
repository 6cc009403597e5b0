import { MusterError } from '../errors.ts';
import type { Repository } from '../git/repository.ts';
import { githubHost, isGitHubHost } from './host.ts';

export interface Remote {
  /** "owner/name". */
  repository: string;
  /** What to give `git fetch`: a remote's name, or a URL where no remote has the repository. */
  remote: string;
}

const NAME = /^\w[\w.-]*\/(?!\.\.?$)[\w.-]+$/;
const PREFERRED = ['upstream', 'github', 'origin'];

/** The repository that this clone's pull requests are opened in, chosen as `gh` chooses it. */
export function repositoryOf(repo: Repository): Remote {
  const named = process.env.GH_REPO?.trim();
  if (named) {
    const repository = NAME.test(named) ? named : (repositoryAt(named) ?? repositoryAt(`https://${named}`));
    if (repository) return remoteFor(repo, repository);
    throw new MusterError(`GH_REPO names no repository on ${githubHost()}: set it to owner/name, or set GH_HOST too.`);
  }
  const remotes = githubRemotes(repo);
  // `gh repo set-default` writes "base", or the name of a repository that has no remote.
  const defaults = settingOfRemotes(repo, 'gh-resolved');
  for (const each of remotes) {
    const resolved = defaults.get(each.remote) ?? '';
    if (resolved === 'base') return each;
    if (NAME.test(resolved)) return remoteFor(repo, resolved);
  }
  if (remotes[0]) return remotes[0];
  throw new MusterError(
    `This repository has no remote on ${githubHost()}: add one with \`git remote add\`, or set GH_HOST (for another host) or GH_REPO (to owner/name).`,
  );
}

export function remoteFor(repo: Repository, repository: string): Remote {
  const known = githubRemotes(repo).find((each) => sameRepository(each.repository, repository));
  return known ?? { repository, remote: `https://${githubHost()}/${repository}.git` };
}

/** The remotes that are on GitHub: upstream, then origin, then the rest. */
export function githubRemotes(repo: Repository): Remote[] {
  const rank = ({ remote }: Remote): number => (PREFERRED.includes(remote) ? PREFERRED.indexOf(remote) : 9);
  return [...settingOfRemotes(repo, 'url')]
    .flatMap(([remote, url]) => {
      // The URL as configured comes first, since insteadOf may point at a mirror. It may also expand a short form.
      const repository = repositoryAt(url) ?? repositoryAt(repo.tryGit(['remote', 'get-url', '--', remote]) ?? '');
      return repository ? [{ repository, remote }] : [];
    })
    .sort((a, b) => rank(a) - rank(b));
}

export function sameRepository(a: string | null | undefined, b: string): boolean {
  return a?.toLowerCase() === b.toLowerCase();
}

/** "owner/name" from a URL in https, ssh or scp form, if it is on GitHub. */
export function repositoryAt(url: string): string | null {
  const [, host = '', path = ''] =
    /^[a-z+]+:\/\/(?:[^/]*@)?([^/:]+)(?::\d+)?\/(.+)$/i.exec(url) ?? /^(?:[^/@]+@)?([^/:]+):\/?(.+)$/.exec(url) ?? [];
  const name = path.replace(/(\.git)?\/*$/, '');
  // People with two accounts give the host an ssh alias, such as github.com-work.
  const onGitHub = isGitHubHost(host) || isGitHubHost(host.replace(/[-_][\w-]+$/, ''));
  return onGitHub && NAME.test(name) ? name : null;
}

/** Each remote's first value for a key. */
function settingOfRemotes(repo: Repository, key: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const record of repo.tryGit(['config', '-z', '--get-regexp', `^remote\\..*\\.${key}$`])?.split('\0') ?? []) {
    const [, remote, value = ''] = /^remote\.(.+)\.[\w-]+\n(.*)$/.exec(record) ?? [];
    if (remote !== undefined && !values.has(remote)) values.set(remote, value);
  }
  return values;
}
