import { scopeMatcher } from '../../tasks/scope.ts';
import type { PlanStep, WorkPlan } from '../plan/work-plan.ts';
import type { BoardTask } from './board.ts';

/** A plan whose steps may have criteria of their own. Those of a plan file have none. */
export interface GoalPlan extends WorkPlan {
  steps: (PlanStep & { criteria?: string[] })[];
}

export type PlannedTask = Pick<BoardTask, 'id' | 'title' | 'details' | 'scope' | 'criteria' | 'dependencies'>;

/**
 * One task for each step, numbered on from `earlier` tasks. A task waits for the steps that it names and for each
 * earlier one that shares a file with it. All of those stand before it, so there can be no cycle.
 */
export function tasksOf({ steps, criteria: whole }: GoalPlan, earlier = 0): PlannedTask[] {
  const idOf = (at: number): string => `task-${earlier + at + 1}`;
  return steps.map(({ title, details, files, after, criteria }, at) => {
    if (after.some((number) => number < 1 || number > at)) {
      throw new Error(`Step ${at + 1} waits for a step that is not before it.`);
    }
    const dependencies = steps
      .slice(0, at)
      .flatMap((other, place) => (after.includes(place + 1) || overlap(files, other.files) ? [idOf(place)] : []));
    // The criteria of a whole plan would fail every task but the last.
    const implied = steps.length === 1 ? whole : [`This is done, as the task describes it: ${title}`];
    return { id: idOf(at), title, details, scope: files, criteria: criteria ?? implied, dependencies };
  });
}

/** Case is ignored, as it is by many file systems. */
function overlap(a: readonly string[], b: readonly string[]): boolean {
  const isWithin = (paths: readonly string[], scope: readonly string[]): boolean =>
    paths.map((path) => path.toLowerCase()).some(scopeMatcher(scope, true));
  return isWithin(a, b) || isWithin(b, a);
}
