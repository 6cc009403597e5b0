import { MusterError } from '../../../errors.ts';
import { isProtected } from '../../../git/branches.ts';
import { type Destination, pushBranch } from '../../../git/push.ts';
import type { Repository } from '../../../git/repository.ts';
import { homeOf } from '../../../github/home.ts';
import { githubRemotes } from '../../../github/remote.ts';
import { refuseSecrets } from '../../review/pull-needs.ts';
import type { Delivery } from './plan-delivery.ts';

/** Pushes the goal's branch, wherever it is checked out. Safe to repeat. */
export function pushGoal(repo: Repository, { config, branch, base }: Delivery): Destination {
  const to = destinationOf(repo, branch);
  if (isProtected(repo, to.branch, config.protected_branches)) {
    throw new MusterError(`${to.branch} is protected, so Muster will not push to it.`);
  }
  // The base's own commits go too if they were never pushed. Where nothing was ever fetched, they cannot be told apart.
  const hasFetched = repo.git(['for-each-ref', '--count=1', 'refs/remotes']) !== '';
  const rows = repo.git([
    'rev-list',
    '--parents',
    `refs/heads/${branch}`,
    '--not',
    hasFetched ? '--remotes' : base,
    '--',
  ]);
  for (const row of rows.split('\n').filter(Boolean)) {
    const [id = '', ...parents] = row.split(' ');
    refuseSecrets(repo, parents, id, id);
  }
  pushBranch(repo, branch, to);
  return to;
}

function destinationOf(repo: Repository, branch: string): Destination {
  const home = githubRemotes(repo).length > 0 ? homeOf(repo, branch) : undefined;
  if (home && 'remote' in home) return home;
  return { remote: repo.tryGit(['config', '--get', 'remote.pushDefault']) ?? 'origin', branch };
}
