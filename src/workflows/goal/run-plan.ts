import type { BoardTask } from './board.ts';
import type { Goal } from './goal.ts';
import { runTask } from './run-task.ts';
import { type GoalPlan, tasksOf } from './tasks-of.ts';

/** Puts a plan's tasks on the board and sees them to their ends. Gives whether all merged. */
export function runPlan(goal: Goal, plan: GoalPlan): boolean {
  const { board, config, schedule } = goal;
  const corrective = board.tasks.length > 0;
  const tasks = tasksOf(plan, board.tasks.length).map(
    (planned): BoardTask => ({
      ...planned,
      corrective,
      state: 'waiting',
      round: 0,
      maxRounds: config.review.dev.max_rounds,
      waitsFor: null,
      worktree: null,
      branch: null,
      jobs: [],
      feedback: null,
      engineer: 'agent',
    }),
  );
  const fresh = tasks.map((task) => ({ ...task }));
  board.phase = 'tasks';
  board.tasks.push(...tasks);
  schedule.run(tasks, (task) => {
    // A task may be replayed more than once in a turn, each time from its beginning.
    const step = tasks.indexOf(task);
    runTask(goal, Object.assign(task, fresh[step]), plan, step);
  });
  goal.notes.push(...tasks.flatMap(({ id }) => goal.endings.get(id)?.note || []));
  return tasks.every(({ state }) => state === 'merged');
}
