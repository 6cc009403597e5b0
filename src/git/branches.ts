import { matchesBranch } from './protected-branches.ts';
import type { Repository } from './repository.ts';

export interface Branch {
  /** As a user writes it: "main", or "origin/main". */
  name: string;
  /** The name without its remote. The same as `name` for a local branch. */
  short: string;
  remote: string | null;
  tip: string;
  /** Whether its remote's HEAD points at it. */
  isDefault: boolean;
}

/** The branch that work is compared with: the remote's default, else main or master. */
export function defaultBase(repo: Repository): string | null {
  return baseAmong(repo, listBranches(repo))?.name ?? null;
}

export function isProtected(repo: Repository, branch: string, patterns: readonly string[]): boolean {
  return matchesBranch(branch, patterns) || listBranches(repo).find((each) => each.isDefault)?.short === branch;
}

/** Local branches, then origin's, then upstream's, then those of other remotes. */
export function listBranches(repo: Repository): Branch[] {
  const format = '--format=%(refname) %(objectname) %(symref)';
  const rows = repo
    .git(['for-each-ref', format, 'refs/heads', 'refs/remotes'])
    .split('\n')
    .map((row) => row.split(' '));
  const defaults = new Set(rows.map(([, , pointsAt]) => pointsAt));
  const branches: Branch[] = [];
  for (const [ref = '', tip, pointsAt] of rows) {
    const [, remote = null, short] = /^refs\/(?:heads|remotes\/([^/]+))\/(.+)$/.exec(ref) ?? [];
    if (short === undefined || tip === undefined || pointsAt) continue;
    const name = remote === null ? short : `${remote}/${short}`;
    branches.push({ name, short, remote, tip, isDefault: remote !== null && defaults.has(ref) });
  }
  const order = [null, 'origin', 'upstream'];
  const rank = ({ remote }: Branch): number => (order.includes(remote) ? order.indexOf(remote) : order.length);
  return branches.sort((a, b) => rank(a) - rank(b));
}

export function baseAmong(repo: Repository, branches: readonly Branch[]): Branch | null {
  const declared = branches.find((branch) => branch.isDefault);
  if (declared) return declared;
  for (const name of ['main', 'master']) {
    const [first, second] = branches.filter((branch) => branch.short === name);
    if (first === undefined) continue;
    // Against a local main that has fallen behind, other people's commits would look like the branch's own.
    const stale = first.remote === null && second && second.tip !== first.tip && repo.isAncestor(first.tip, second.tip);
    return stale ? second : first;
  }
  return null;
}
