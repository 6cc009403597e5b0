import type { Workspace } from '../../../engine/workflow.ts';
import { MusterError } from '../../../errors.ts';
import { recoverFromKills, refLocks } from '../../../git/locks.ts';
import { mergeCommits } from '../../../git/merge-commits.ts';
import type { Repository } from '../../../git/repository.ts';

const MOST_NAME = 40;

export interface GoalBranch {
  /** The goal's run. */
  run: string;
  branch: string;
  /** The user's commit that it started from. */
  base: string;
}

/** Makes `goal/<slug>`, or the next free name, at the user's HEAD without checking it out. A repeat finds its own. */
export function makeGoalBranch({ repo, store }: Workspace, run: string, title: string): GoalBranch {
  const key = `goal.branch:${run}`;
  // Noted before it is made, so that a kill cannot leave a branch that nobody owns.
  const goal = store.transaction(() => {
    const known = store.notes.get<GoalBranch>(key);
    if (known) return known;
    const base = repo.commitOf('HEAD');
    if (base === null) throw new MusterError('A goal starts from a commit, and there is none yet: make one first.');
    // Fails now, and not after the engineers' work, where git is too old.
    mergeCommits(repo, base, base);
    const taken = repo.git(['for-each-ref', '--format=%(refname:lstrip=2)', 'refs/heads']).toLowerCase().split('\n');
    const stem = `goal${taken.includes('goal') ? '-' : '/'}${slugOf(title) || 'work'}`;
    for (let number = 1; ; number++) {
      const branch = number === 1 ? stem : `${stem}-${number}`;
      if (taken.some((name) => name === branch || name.startsWith(`${branch}/`))) continue;
      if (!store.notes.set(`goal.name:${branch}`, true)) continue;
      store.notes.set(key, { run, branch, base });
      return { run, branch, base };
    }
  });
  const ref = `refs/heads/${goal.branch}`;
  const locks = refLocks(repo, ref);
  recoverFromKills(repo, locks);
  if (repo.commitOf(ref) === null)
    repo.git(['update-ref', '-m', 'muster: start the goal', ref, goal.base, ''], { locks });
  return goal;
}

/** The goal branch's newest commit. */
export function goalTip(repo: Repository, { branch }: GoalBranch): string {
  const tip = repo.commitOf(`refs/heads/${branch}`);
  if (tip === null) throw new MusterError(`The branch ${branch} is gone: restore it, or abort the goal.`);
  return tip;
}

function slugOf(title: string): string {
  const plain = title.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const words = (plain.match(/[a-z0-9]+/g) ?? []).join('-');
  return words.length > MOST_NAME ? words.slice(0, MOST_NAME + 1).replace(/-[^-]*$/, '') : words;
}
