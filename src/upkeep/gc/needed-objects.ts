import { baseAmong, listBranches } from '../../git/branches.ts';
import { formerNames } from '../../git/renames.ts';
import type { Target } from '../../git/target-types.ts';
import { listWorktrees } from '../../git/worktrees.ts';
import { heldBy, type Sweep } from './sweep.ts';

const OBJECT_IDS = /\b[0-9a-f]{40}(?:[0-9a-f]{24})?\b/g;

export interface Needs {
  /** Why each commit or tree is needed. */
  reasons: Map<string, string>;
  /** What only old, ended runs used. */
  spent: Set<string>;
  /** The short ids of commits that the user was told hold edits which Muster took off the disk. */
  promised: Set<string>;
}

/** Which objects the store still has a use for. */
export function neededObjects(sweep: Sweep): Needs {
  const { store, runs } = sweep;
  const needs: Needs = { reasons: new Map(), spent: new Set(), promised: new Set() };
  const need = (text: string, why: string): void => {
    for (const [id] of text.matchAll(OBJECT_IDS)) if (!needs.reasons.has(id)) needs.reasons.set(id, why);
  };
  const notes = store.notes.all();
  const textsOf = (run: string): string[] => [
    ...store.runs.effectTexts(run),
    ...store.jobs.ofRun(run).map(({ report }) => report ?? ''),
    ...notes.filter(({ key }) => key.split(/[:.]/).includes(run)).map(({ value }) => value),
    // A rebuilt run has no effects.
    JSON.stringify([...store.reviews.ofRun(run), store.maps.ofRun(run)].map((each) => each?.result.target)),
  ];

  for (const { id, status } of runs) {
    if (status === 'running') for (const text of textsOf(id)) need(text, `${id} is unfinished`);
  }
  for (const task of store.tasks.allOpen()) need(JSON.stringify(task), `task ${task.id} is open`);
  for (const { key, value } of notes) {
    if (key.startsWith('swapped:')) need(value, 'it holds a fix that an interrupted run took off the disk');
  }
  for (const branch of liveBranches(sweep)) {
    const ids = [
      store.reviews.latestOn(branch)?.result.target,
      store.reviews.coverageOf(branch).map(({ head, commit }) => [head, commit]),
      store.findings.onBranch(branch).map(({ revision, decidedOn }) => [revision, decidedOn]),
    ];
    need(JSON.stringify(ids), `the next review of ${branch} starts from it`);
  }
  for (const run of runs.filter(({ status }) => status !== 'running')) {
    const why = heldBy(sweep, run);
    for (const text of textsOf(run.id)) {
      for (const [, id = ''] of text.matchAll(/kept as commit ([0-9a-f]{12})/g)) needs.promised.add(id);
      if (why) need(text, why);
      else for (const [id] of text.matchAll(OBJECT_IDS)) needs.spent.add(id);
    }
  }
  return needs;
}

/** The reviewed branches that can be reviewed again. A pull request can until the default branch has its commits. */
function liveBranches({ repo, store }: Sweep): string[] {
  const reviewed = store.reviews.branches();
  if (reviewed.length === 0) return [];
  const branches = listBranches(repo);
  const base = baseAmong(repo, branches)?.tip;
  const names = new Set([repo.currentBranch(), ...branches.flatMap(({ name, short }) => [name, short])]);
  const unreviewed = branches.filter(({ remote, name }) => remote === null && !reviewed.includes(name));
  if (reviewed.some((name) => !names.has(name))) {
    for (const { name } of unreviewed) for (const former of formerNames(repo, name)) names.add(former);
  }
  const isOpenPull = ({ pull, head }: Target): boolean => pull !== undefined && !(base && repo.isAncestor(head, base));
  // Work on a detached HEAD is filed under its commit.
  const detached = new Set(listWorktrees(repo).map(({ detachedAt }) => detachedAt));
  return reviewed.filter((name) => {
    const target = store.reviews.latestOn(name)?.result.target;
    if (names.has(name) || !target) return true;
    return isOpenPull(target) || target.commit === null || detached.has(target.commit);
  });
}
