import type { Store } from '../../store/store.ts';

/** The last three are final. A `waiting` task has not begun, and an `escalated` one needs the user's answer. */
export type TaskState =
  | 'waiting'
  | 'preparing'
  | 'working'
  | 'checking'
  | 'reviewing'
  | 'merging'
  | 'escalated'
  | 'merged'
  | 'dropped'
  | 'failed';

export interface BoardTask {
  /** Such as "task-2". It is also the task's scope in the run, so its jobs are "r1.task-2.engineer-1". */
  id: string;
  title: string;
  /** What to do, as the plan or the goal review says it. */
  details: string;
  scope: string[];
  criteria: string[];
  /** The ids of the tasks that must be merged first. */
  dependencies: string[];
  /** Whether the goal review asked for it. */
  corrective: boolean;
  state: TaskState;
  /** Counted from 1, and 0 before the first. */
  round: number;
  /** The round after which the user is asked. */
  maxRounds: number;
  /** Words to follow "waits for". Null once the task has ended. */
  waitsFor: string | null;
  /** Null before it is made and after it is removed. */
  worktree: string | null;
  branch: string | null;
  /** The ids of its jobs that have not ended. */
  jobs: string[];
  /** Why its last round was not approved, or why it ended unmerged. */
  feedback: string | null;
  engineer: 'agent' | 'person';
}

/** A goal's live state. Each replay builds it afresh from the stored effects, so it is a view and never a source. */
export interface Board {
  run: string;
  /** The plan's title, or the start of the request until there is a plan. */
  goal: string;
  /** Null until the plan is approved. */
  branch: string | null;
  phase: 'planning' | 'tasks' | 'goal-review' | 'delivery' | 'done';
  /** The goal review's round, and 0 before the first. */
  reviewRound: number;
  /** Why the last goal review did not approve. */
  feedback: string | null;
  tasks: BoardTask[];
}

export function saveBoard(store: Store, board: Board): void {
  store.notes.set(`goal-board:${board.run}`, board);
}

/** The board as of the run's last replay. Whether the run is still going is the run's own status. */
export function boardOf(store: Store, run: string): Board | undefined {
  return store.notes.get<Board>(`goal-board:${run}`);
}
