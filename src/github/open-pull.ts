import type { Repository } from '../git/repository.ts';
import { clip } from '../text/clip.ts';
import { type GitHub, GitHubError } from './client.ts';
import { homeOf } from './home.ts';
import { createPull, type Pull, pullOfBranch } from './pulls.ts';
import { repositoryOf, sameRepository } from './remote.ts';

const LONGEST_TITLE = 256;
const LONGEST_BODY = 65_536;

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
export function openPull(github: GitHub, repo: Repository, { branch, base, title, body, draft }: NewPull): Pull {
  const open = pullOfBranch(github, repo, branch);
  if (open) return open;
  const { repository } = repositoryOf(repo);
  const home = homeOf(repo, branch);
  if ('pull' in home) {
    throw new GitHubError('other', `${branch} follows #${home.pull}, which is closed: work on a branch of your own.`);
  }
  const head = sameRepository(home.repository, repository)
    ? home.branch
    : `${home.repository.split('/')[0]}:${home.branch}`;
  try {
    const text = { title: clip(title, LONGEST_TITLE), body: clip(body, LONGEST_BODY) };
    return createPull(github, repository, { ...text, head, base, draft });
  } catch (error) {
    // The answer may have been lost, or someone else may have been quicker.
    const mayExist = error instanceof GitHubError && (error.kind === 'connection' || error.kind === 'rejected');
    const made = mayExist && pullOfBranch(github, repo, branch);
    if (made) return made;
    throw error;
  }
}
