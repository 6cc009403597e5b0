import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import { isProtected, listBranches } from '../../git/branches.ts';
import { headLocks, recoverFromKills, refLocks } from '../../git/locks.ts';
import type { Repository } from '../../git/repository.ts';
import { workingTree } from '../../git/snapshot.ts';
import { fileSlug } from '../../report/file-slug.ts';
import { holdWorktree, refuseUnready } from '../editing/hold-worktree.ts';

const MOST_WORDS = 6;

/** Holds the worktree for this run, on a new branch if the present one is protected or HEAD is detached. */
export function featureBranch(
  flow: Flow,
  config: Config,
  kind: string,
  title: string,
): { name: string; isNew: boolean } {
  const { repo } = flow;
  const { from, name } = flow.once('branch', () => {
    refuseUnready(flow);
    holdWorktree(flow, workingTree(repo));
    const from = repo.currentBranch();
    const stays = from !== null && !isProtected(repo, from, config.protected_branches);
    return { from, name: stays ? from : freeName(repo, kind, title) };
  });
  if (from === name) return { name, isNew: false };
  flow.exec('branch-made', `Create the branch ${name}`, () => {
    const ref = `refs/heads/${name}`;
    const locks = [...refLocks(repo, ref), ...headLocks(repo)];
    recoverFromKills(repo, locks);
    // Only HEAD moves, so the index and the files stay as they are, and no checkout hook runs.
    if (repo.currentBranch() !== name) {
      if (repo.commitOf('HEAD') && !repo.commitOf(ref)) repo.git(['branch', '--no-track', name], { locks });
      const reason = `checkout: moving from ${from ?? repo.commitOf('HEAD')} to ${name}`;
      repo.git(['symbolic-ref', '-m', reason, 'HEAD', ref], { locks });
    }
    holdWorktree(flow, workingTree(repo));
  });
  return { name, isNew: true };
}

function freeName(repo: Repository, kind: string, title: string): string {
  const taken = listBranches(repo).map(({ short }) => short.toLowerCase());
  const words = fileSlug(title.replaceAll('.', ' ')).split('-').slice(0, MOST_WORDS).join('-');
  // A branch "feature" leaves no room for a folder of that name.
  const stem = `${kind}${taken.includes(kind) ? '-' : '/'}${words}`;
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem}-${number}`;
    if (!taken.some((each) => each === name || each.startsWith(`${name}/`))) return name;
  }
}
