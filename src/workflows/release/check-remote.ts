import { MusterError } from '../../errors.ts';
import type { Repository } from '../../git/repository.ts';
import { GitHub } from '../../github/client.ts';
import { releaseUrl } from '../../github/releases.ts';
import { type ReleasePlan, sameLine } from './plan-release.ts';
import { compareVersions, parseVersion } from './version.ts';

/** Asked of the remote, since what was last fetched may be stale. A tag gives its commit. */
export function remoteRefs(repo: Repository, remote: string): Map<string, string> {
  const rows = repo.git(['ls-remote', '--heads', '--tags', '--', remote]).split('\n');
  return new Map(rows.map((row) => row.split('\t')).map(([id = '', ref = '']) => [ref.replace(/\^\{\}$/, ''), id]));
}

/** Refuses a release that the remote stands against. Gives the branch that must be pushed with the tag, if any. */
export function checkRemote(repo: Repository, plan: ReleasePlan): { push: string | null } {
  const { version, commit, branch, remote, repository, since } = plan;
  const refs = remoteRefs(repo, remote);
  const from = since === null ? undefined : parseVersion(since);
  for (const ref of refs.keys()) {
    const other = ref.startsWith('refs/tags/') ? parseVersion(ref.slice('refs/tags/'.length)) : undefined;
    if (!other || !sameLine(other, version) || (from && compareVersions(other, from) <= 0)) continue;
    if (compareVersions(other, version) === 0) {
      throw new MusterError(`${repository} has the tag ${other.tag} already: choose a higher version.`);
    }
    if (repo.commitOf(ref) === null) {
      throw new MusterError(
        `${repository} has the tag ${other.tag}, which you lack: run \`git fetch --tags ${remote}\`.`,
      );
    }
  }
  // This also shows that gh is logged in, before anything is pushed.
  const url = releaseUrl(new GitHub(repo.root), repository, version.tag);
  if (url) throw new MusterError(`${version.tag} has a release already, at ${url}: choose a higher version.`);

  if (branch === null) {
    if ([...refs].some(([ref, id]) => ref.startsWith('refs/heads/') && repo.isAncestor(commit, id)))
      return { push: null };
    throw new MusterError(`HEAD is detached, and on no branch of ${repository}: fetch, or check out a branch.`);
  }
  const tip = refs.get(`refs/heads/${branch}`);
  if (tip === commit) return { push: null };
  if (tip === undefined || repo.isAncestor(tip, commit)) return { push: branch };
  throw new MusterError(`${branch} in ${repository} has commits that you lack: pull them, then try again.`);
}
