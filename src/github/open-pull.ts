import type { Repository } from '../git/repository.ts';
import { clip } from '../text/clip.ts';
import { type GitHub, GitHubError } from './client.ts';
import { findOrCreate } from './find-or-create.ts';
import { homeOf } from './home.ts';
import { createPull, type Pull, pullOfBranch } from './pulls.ts';
import { repositoryOf, sameRepository } from './remote.ts';
import { BODY_LIMIT } from './reviews.ts';

const LONGEST_TITLE = 256;

export interface NewPull {
  /** A local branch that has been pushed. */
  branch: string;
  base: string;
  /** Sent as they are: mask secrets first. */
  title: string;
  body: string;
  draft?: boolean;
}

/** Opens a branch's pull request, or gives the one that is open. Safe to repeat. */
export function openPull(github: GitHub, repo: Repository, pull: NewPull): Pull {
  return findOrCreate(
    () => pullOfBranch(github, repo, pull.branch),
    () => propose(github, repo, pull),
  );
}

function propose(github: GitHub, repo: Repository, { branch, base, title, body, draft }: NewPull): Pull {
  const { repository } = repositoryOf(repo);
  const home = homeOf(repo, branch);
  if ('pull' in home) {
    throw new GitHubError('other', `${branch} follows #${home.pull}, which is closed: work on a branch of your own.`);
  }
  const head = sameRepository(home.repository, repository)
    ? home.branch
    : `${home.repository.split('/')[0]}:${home.branch}`;
  const text = { title: clip(title, LONGEST_TITLE), body: clip(body, BODY_LIMIT) };
  return createPull(github, repository, { ...text, head, base, draft });
}
