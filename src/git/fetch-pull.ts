import { MusterError } from '../errors.ts';
import { DEEPEN, isShallow } from './history.ts';
import { deletionLocks, refLocks } from './locks.ts';
import type { Repository } from './repository.ts';
import { reasonOf, runGit } from './run-git.ts';

const QUIETLY = ['-c', 'core.hooksPath=/dev/null', '-c', 'gc.auto=0', '-c', 'maintenance.auto=false'];
/** The empty refmap keeps git from moving remote-tracking branches along the way. */
const ONLY_THESE = ['--refmap=', '--no-tags', '--no-prune', '--no-write-fetch-head', '--no-recurse-submodules'];

export interface PullRefs {
  number: number;
  state: 'open' | 'closed' | 'merged';
  /** The base branch, and where the server last saw it from this pull request. */
  base: { ref: string; sha: string };
}

export interface FetchedPull {
  head: string;
  /** The merge base. */
  base: string;
  /** The base branch's tip, or for a merged pull request, where that stood before. */
  trusted: string;
}

/** Brings in a pull request's two ends. Only refs under `refs/muster/` change. */
export function fetchPull(repo: Repository, remote: string, pull: PullRefs): FetchedPull {
  const head = fetchCommit(repo, remote, `refs/pull/${pull.number}/head`);
  const tip = baseTip(repo, remote, pull);
  const merged = pull.state === 'merged' || repo.isAncestor(head, tip);
  const trusted = merged ? beforeMerge(repo, pull, head, tip) : tip;
  const base = trusted && repo.tryGit(['merge-base', trusted, head]);
  if (trusted && base) return { head, base, trusted };
  if (isShallow(repo)) {
    throw new MusterError(`This shallow clone does not reach the commit that #${pull.number} starts from: ${DEEPEN}.`);
  }
  throw new MusterError(
    `The history of ${pull.base.ref} does not show where #${pull.number} starts: review its commits as a range, <first>^..${head}.`,
  );
}

/** Fetches a remote's ref, and keeps its commit even after a force-push there, since later rounds compare with it. */
export function fetchCommit(repo: Repository, remote: string, ref: string): string {
  const landing = `refs/muster/fetching/${process.pid}`;
  const result = runGit(repo.root, [...QUIETLY, 'fetch', '--quiet', ...ONLY_THESE, '--', remote, `+${ref}:${landing}`]);
  const commit = result.status === 0 ? repo.commitOf(landing) : null;
  if (commit === null) {
    throw new MusterError(
      `${ref} could not be fetched from ${remote} (${reasonOf(result)}): check that \`git fetch ${remote}\` works.`,
    );
  }
  const kept = `refs/muster/fetched/${commit}`;
  repo.git([...QUIETLY, '-c', 'core.filesRefLockTimeout=5000', 'update-ref', '--stdin'], {
    input: `update ${kept} ${commit}\ndelete ${landing}\n`,
    locks: [...refLocks(repo, kept), ...refLocks(repo, landing), ...deletionLocks(repo)],
  });
  return commit;
}

function baseTip(repo: Repository, remote: string, { state, base }: PullRefs): string {
  try {
    return fetchCommit(repo, remote, `refs/heads/${base.ref}`);
  } catch (error) {
    if (state === 'open') throw error;
    // A pull request outlives the branch that it was merged into.
    return fetchCommit(repo, remote, base.sha);
  }
}

/** A merge commit's first parent. A squash, a rebase or a fast-forward leaves only the server's record. */
function beforeMerge(repo: Repository, pull: PullRefs, head: string, tip: string): string | null {
  const holdingHead = new Set(repo.git(['rev-list', '--ancestry-path', `${head}..${tip}`]).split('\n'));
  const mainline = repo.git(['rev-list', '--first-parent', `${head}..${tip}`]).split('\n');
  const merge = mainline.findLast((commit) => commit !== '' && holdingHead.has(commit));
  const candidates = [merge ? repo.commitOf(`${merge}^`) : null, repo.commitOf(pull.base.sha)];
  return candidates.find((commit) => commit !== null && !repo.isAncestor(head, commit)) ?? null;
}
