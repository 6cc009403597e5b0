import type { Workspace } from '../../../engine/workflow.ts';
import type { Store } from '../../../store/store.ts';
import { type GoalBranch, goalTip } from './goal-branch.ts';
import type { TaskChange } from './task-change.ts';

export interface Approval extends Omit<TaskChange, 'files'> {
  task: string;
  /** Names the review that approved, such as its job. */
  review: string;
  /** The commits made of it for the goal branch. Each is noted before the branch moves, so some may not be there. */
  commits: string[];
}

const keyOf = ({ run }: GoalBranch): string => `goal.approvals:${run}`;

/** Oldest first. */
export function approvalsOf(store: Store, goal: GoalBranch): Approval[] {
  return store.notes.get<Approval[]>(keyOf(goal)) ?? [];
}

/** Notes that a review approved this change. It starts no process, and a repeat adds nothing. */
export function recordApproval(
  store: Store,
  goal: GoalBranch,
  { task, review, change }: { task: string; review: string; change: TaskChange },
): void {
  const { base, head, identity } = change;
  store.transaction(() => {
    const approvals = approvalsOf(store, goal);
    if (approvals.some((each) => each.task === task && each.review === review && each.head === head)) return;
    store.notes.set(keyOf(goal), [...approvals, { task, review, base, head, identity, commits: [] }]);
    store.events.log('goal.approved', { task, review, head, identity }, goal.run);
  });
}

export function recordCommit(store: Store, goal: GoalBranch, { task, review, head }: Approval, commit: string): void {
  store.transaction(() => {
    const approvals = approvalsOf(store, goal);
    const approval = approvals.find((each) => each.task === task && each.review === review && each.head === head);
    if (!approval || approval.commits.includes(commit)) return;
    approval.commits.push(commit);
    store.notes.set(keyOf(goal), approvals);
    store.events.log('goal.merging', { task, review, commit }, goal.run);
  });
}

/** Every commit of the goal branch, oldest first, with the approval that it came from or null. */
export function traceCommits(
  { repo, store }: Workspace,
  goal: GoalBranch,
): { commit: string; approval: Approval | null }[] {
  const approvals = approvalsOf(store, goal);
  const range = `${goal.base}..${goalTip(repo, goal)}`;
  return repo
    .git(['rev-list', '--reverse', '--topo-order', range, '--'])
    .split('\n')
    .filter(Boolean)
    .map((commit) => ({ commit, approval: approvals.find(({ commits }) => commits.includes(commit)) ?? null }));
}
