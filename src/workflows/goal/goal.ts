import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import type { Baseline } from '../editing/baseline.ts';
import type { WorkRequest } from '../plan/read-request.ts';
import type { Board, BoardTask } from './board.ts';
import type { GoalBranch } from './git/goal-branch.ts';
import type { TaskWorktree } from './git/open-worktree.ts';
import type { Schedule } from './schedule.ts';
import type { GoalPlan } from './tasks-of.ts';

export interface GoalInput {
  /** As the user gave them but for secrets, to know the same request again. */
  words: string;
  request: WorkRequest;
  config: Config;
}

/** How a task ended. It is stored, so that no replay needs the task's worktree. */
export interface Ending {
  task: BoardTask;
  /** What was said in each round. */
  rounds: string[];
  commit?: string | null;
  handoff?: string;
  note?: string;
}

/** What a goal has come to. Every replay builds it afresh from the stored effects. */
export interface Goal extends GoalInput, GoalBranch {
  flow: Flow;
  plan: GoalPlan;
  board: Board;
  schedule: Schedule;
  endings: Map<string, Ending>;
  /** What each goal review said. */
  reviews: string[];
  notes: string[];
}

/** A task that has its worktree. */
export interface TaskWork {
  goal: Goal;
  task: BoardTask;
  /** The plan that it comes from, and its position there. */
  plan: GoalPlan;
  step: number;
  place: TaskWorktree;
  baseline: Baseline;
  /** What its change touches, which its engineer may edit again, if only to undo it. */
  files: string[];
  /** What it may change beyond its scope: its own new tests, a conflict's files, and a person's edits. */
  allowed: string[];
  /** The identity of the change that was last sent back. */
  sentBack?: string;
  guidance?: string;
}
