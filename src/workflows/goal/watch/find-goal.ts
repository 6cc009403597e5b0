import type { Engine } from '../../../engine/engine.ts';
import { MusterError } from '../../../errors.ts';
import type { Run } from '../../../store/runs.ts';
import { listSome } from '../../../text/count.ts';
import { type Board, type BoardTask, boardOf } from '../board.ts';

export interface FoundGoal {
  run: Run;
  board: Board;
}

export const NO_GOAL = 'There is no goal here. Start one with `muster goal <text or plan file>`.';

/** The named goal, or the one that this worktree belongs to or began, with its board brought up to date. */
export function findGoal(engine: Engine, root: string, id?: string): FoundGoal {
  const { store } = engine;
  const goals = id === undefined ? store.runs.ofWorkflow('goal') : [engine.run(id)];
  const holds = (run: Run): boolean => boardOf(store, run.id)?.tasks.some(({ worktree }) => worktree === root) ?? false;
  const unfinished = goals.filter(({ status }) => status === 'running');
  const run = goals.find(holds) ?? unfinished.find(({ worktree }) => worktree === root) ?? unfinished[0] ?? goals[0];
  if (run?.workflow === 'goal' && run.status === 'running') engine.next(run.id);
  const board = run && boardOf(store, run.id);
  if (!run || !board) throw new MusterError(id ? `${id} is not a goal. \`muster history\` lists the runs.` : NO_GOAL);
  return { run: engine.run(run.id), board };
}

/** The named task, or this worktree's, or the only one that a person has taken. */
export function findTask({ tasks }: Board, root: string, name?: string): BoardTask {
  const own = tasks.filter(({ engineer }) => engineer === 'person');
  const task =
    name === undefined
      ? (tasks.find(({ worktree }) => worktree === root) ?? (own.length === 1 ? own[0] : undefined))
      : tasks.find(({ id }) => id === name.toLowerCase() || id === `task-${name}`);
  if (task) return task;
  const known =
    listSome(
      tasks.map(({ id }) => id),
      10,
    ) || 'none until its plan is approved';
  throw new MusterError(`Name one of the goal's tasks (${known}), or run this in a task's worktree.`);
}
