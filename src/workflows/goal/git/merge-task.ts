import type { Workspace } from '../../../engine/workflow.ts';
import { MusterError } from '../../../errors.ts';
import { gateErrors } from '../../../gates/compare-gates.ts';
import type { GateCommand, GateReport } from '../../../gates/gate.ts';
import { runGates } from '../../../gates/run-gates.ts';
import { recoverFromKills, refLocks } from '../../../git/locks.ts';
import { mergeCommits } from '../../../git/merge-commits.ts';
import type { Repository } from '../../../git/repository.ts';
import { listWorktrees } from '../../../git/worktrees.ts';
import { type Approval, approvalsOf, recordCommit } from './approvals.ts';
import { expectGateWrites, undoGateWrites } from './gate-writes.ts';
import { type GoalBranch, goalTip } from './goal-branch.ts';
import { enterTask, moveBranch } from './move-branch.ts';
import { type TaskWorktree, worktreeAt } from './open-worktree.ts';
import { conflictCommit, squashOnto } from './squash.ts';
import { engineersTree, readState } from './worktree-state.ts';

const MOST_TRIES = 10;

export interface MergeGates {
  commands: readonly GateCommand[];
  baseline?: GateReport;
  timeoutSeconds: number;
}

export type MergeResult =
  /** `commit` is null where the goal branch already had the whole change. */
  | { outcome: 'merged'; commit: string | null }
  /** The files hold markers, the goal's lines first. Once they are edited, `commitTask` gives a change to review. */
  | { outcome: 'conflict'; files: string[] }
  | { outcome: 'gates-failed'; errors: string }
  | { outcome: 'changed-since-approval' };

/** Puts the change of the task's latest `recordApproval` on the goal branch, as one commit. Safe to repeat. */
export async function mergeTask(
  workspace: Workspace,
  goal: GoalBranch,
  place: TaskWorktree,
  gates: MergeGates,
): Promise<MergeResult> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const result = await tryMerge(workspace, goal, place, gates);
    if (result) return result;
  }
  throw new MusterError(`${goal.branch} keeps moving: stop whatever else commits to it, then try again.`);
}

/** Gives nothing where another merge came first. */
async function tryMerge(
  workspace: Workspace,
  goal: GoalBranch,
  place: TaskWorktree,
  { commands, baseline, timeoutSeconds }: MergeGates,
): Promise<MergeResult | undefined> {
  const { repo, store } = workspace;
  const approval = approvalsOf(store, goal).findLast(({ task }) => task === place.task);
  if (!approval) throw new MusterError(`No review has approved task ${place.task}: have it reviewed first.`);
  recoverFromKills(repo, refLocks(repo, `refs/heads/${goal.branch}`));
  const tip = goalTip(repo, goal);
  const landed = approval.commits.find((commit) => repo.isAncestor(commit, tip));
  if (landed) return { outcome: 'merged', commit: landed };
  if (!worktreeAt(place.root) && replayed(repo, approval, tip) === repo.treeOf(tip)) {
    return { outcome: 'merged', commit: null };
  }

  const worktree = enterTask(place);
  const ids = worktree.git(['rev-parse', 'HEAD', 'HEAD^{tree}', `${approval.head}^{tree}`]);
  const [head = '', tree = '', approvedTree] = ids.split('\n');
  const known = readState(worktree)?.conflict;
  if (known?.commit === head && approval.head !== head) return { outcome: 'conflict', files: known.files };
  const base = worktree.git(['merge-base', tip, head]);
  const isApproved = tree === (base === approval.base ? approvedTree : replayed(worktree, approval, base));
  if (!isApproved || engineersTree(worktree, head) !== tree) return { outcome: 'changed-since-approval' };

  const merged = base === tip ? { tree, conflicts: [] } : mergeCommits(worktree, tip, head);
  if (merged.conflicts.length > 0) {
    const commit = conflictCommit(worktree, merged.tree, head, tip);
    moveBranch(worktree, head, commit, { commit, sides: [tip, head], files: merged.conflicts });
    return { outcome: 'conflict', files: merged.conflicts };
  }
  const commit = merged.tree === worktree.treeOf(tip) ? tip : squashOnto(worktree, tip, head, merged.tree);
  if (commit !== head) moveBranch(worktree, head, commit);
  if (commit === tip) return { outcome: 'merged', commit: null };

  if (merged.tree !== approvedTree && commands.length > 0) {
    expectGateWrites(worktree, baseline?.touched ?? []);
    const report = await runGates({ ...workspace, repo: worktree }, commands, { timeoutSeconds, run: goal.run });
    undoGateWrites(worktree);
    const errors = gateErrors(report, baseline);
    if (errors) return { outcome: 'gates-failed', errors };
  }
  recordCommit(store, goal, approval, commit);
  return fastForward(repo, goal, tip, commit) ? { outcome: 'merged', commit } : undefined;
}

/**
 * The tree that the approved change gives on another base, if it applies cleanly. This is stricter than comparing
 * identities, which cannot tell two places apart that have the same lines around them.
 */
function replayed(repo: Repository, approval: Approval, onto: string): string | undefined {
  if (!repo.isAncestor(approval.base, onto)) return undefined;
  const { tree, conflicts } = mergeCommits(repo, onto, approval.head);
  return conflicts.length === 0 ? tree : undefined;
}

/** False if the branch is no longer at `tip`. */
function fastForward(repo: Repository, goal: GoalBranch, tip: string, commit: string): boolean {
  const holder = listWorktrees(repo).find(({ branch }) => branch === goal.branch);
  if (holder) {
    throw new MusterError(
      `${goal.branch} is checked out in ${holder.root}, so Muster will not move it: switch to another branch there, then resume the goal.`,
    );
  }
  const ref = `refs/heads/${goal.branch}`;
  try {
    repo.git(['update-ref', '-m', 'muster: merge an approved task', ref, commit, tip], { locks: refLocks(repo, ref) });
    return true;
  } catch (error) {
    if (goalTip(repo, goal) === tip) throw error;
    return false;
  }
}
