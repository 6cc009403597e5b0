import type { Repository } from '../git/repository.ts';
import { type GitHub, GitHubError } from './client.ts';
import { homeOf } from './home.ts';
import { repositoryOf, sameRepository } from './remote.ts';

export interface Pull {
  /** "owner/name" of the base. */
  repository: string;
  number: number;
  url: string;
  title: string;
  body: string;
  author: string;
  state: 'open' | 'closed' | 'merged';
  /** `repository` is null when the fork has been deleted. */
  head: { ref: string; sha: string; repository: string | null };
  base: { ref: string; sha: string };
}

interface RawPull {
  number: number;
  html_url: string;
  title: string;
  body: string | null;
  user: { login: string } | null;
  state: 'open' | 'closed';
  merged_at?: string | null;
  head: { ref: string; sha: string; repo: { full_name: string } | null };
  base: { ref: string; sha: string };
}

export function getPull(github: GitHub, repository: string, number: number): Pull {
  try {
    return pullFrom(repository, github.get<RawPull>(`repos/${repository}/pulls/${number}`));
  } catch (error) {
    if (!(error instanceof GitHubError) || error.kind !== 'not-found') throw error;
    throw new GitHubError(
      'not-found',
      `${repository} has no pull request #${number} that you can see: check the number, and your account with \`gh auth status\`.`,
    );
  }
}

/** The open pull request of a local branch, which may be pushed to a fork or under another name. */
export function pullOfBranch(github: GitHub, repo: Repository, branch: string): Pull | null {
  const { repository } = repositoryOf(repo);
  const home = homeOf(repo, branch);
  if ('pull' in home) {
    const pull = getPull(github, repository, home.pull);
    return pull.state === 'open' ? pull : null;
  }
  const head = encodeURIComponent(`${home.repository.split('/')[0]}:${home.branch}`);
  const pulls = github
    .list<RawPull>(`repos/${repository}/pulls?state=open&head=${head}`)
    .map((raw) => pullFrom(repository, raw))
    // GitHub ignores a filter that it cannot read.
    .filter((pull) => pull.head.ref === home.branch);
  const owner = (name: string | null): string => name?.split('/')[0] ?? '';
  return pulls.find((pull) => sameRepository(owner(pull.head.repository), owner(home.repository))) ?? null;
}

/** `head` is a branch, or "owner:branch" in a fork. */
export function createPull(
  github: GitHub,
  repository: string,
  fields: { title: string; body: string; head: string; base: string; draft?: boolean },
): Pull {
  return pullFrom(repository, github.write<RawPull>('POST', `repos/${repository}/pulls`, fields));
}

function pullFrom(repository: string, raw: RawPull): Pull {
  return {
    repository,
    number: raw.number,
    url: raw.html_url,
    title: raw.title,
    body: raw.body ?? '',
    author: raw.user?.login ?? 'ghost',
    state: raw.merged_at ? 'merged' : raw.state,
    head: { ref: raw.head.ref, sha: raw.head.sha, repository: raw.head.repo?.full_name ?? null },
    base: { ref: raw.base.ref, sha: raw.base.sha },
  };
}
