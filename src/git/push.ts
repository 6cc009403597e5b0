import { MusterError } from '../errors.ts';
import type { Repository } from './repository.ts';
import { reasonOf, runGit } from './run-git.ts';

/** A remote's name or URL, and a branch there. */
export interface Destination {
  remote: string;
  branch: string;
}

/** Asked of the remote, since a remote-tracking branch may be stale. Null if it has no such branch. */
export function remoteTip(repo: Repository, { remote, branch }: Destination): string | null {
  const ref = `refs/heads/${branch}`;
  const result = runGit(repo.root, ['ls-remote', '--', remote, ref]);
  if (result.status !== 0) {
    throw new MusterError(`${remote} cannot be reached (${reasonOf(result)}): check that \`git fetch\` works.`);
  }
  const rows = result.stdout.toString().split('\n');
  return rows.map((row) => row.split('\t')).find(([, name]) => name === ref)?.[0] ?? null;
}

/** Never forces, and sends no tags. The user's hooks run. Safe to repeat. */
export function pushBranch(repo: Repository, branch: string, to: Destination): void {
  const tracks = repo.tryGit(['config', '--get', `branch.${branch}.merge`]) !== null;
  const flags = ['--quiet', '--no-follow-tags', ...(tracks ? [] : ['--set-upstream'])];
  const result = runGit(repo.root, ['push', ...flags, '--', to.remote, `refs/heads/${branch}:refs/heads/${to.branch}`]);
  if (result.status === 0) return;
  // Git's own last line says only that the push failed. The reason is in a hook's or the server's lines above it.
  const stderr = result.stderr.replace(/^(To |hint:|error: failed to push).*$/gm, '').replace(/ +/g, ' ');
  const reason = reasonOf({ ...result, stderr }).trim();
  throw new MusterError(`${branch} could not be pushed to ${to.remote} (${reason}): mend that, then try again.`);
}
