import type { Flow } from '../../engine/flow.ts';
import { shortId } from '../../git/history.ts';
import type { Outcome } from '../../store/runs.ts';
import { listSome } from '../../text/count.ts';
import type { Board } from './board.ts';
import { traceCommits } from './git/approvals.ts';
import { makeGoalBranch } from './git/goal-branch.ts';
import type { Goal, GoalInput } from './goal.ts';
import { deliverGoal } from './judge/deliver.ts';
import { publishGoal } from './publish-goal.ts';
import { reviewGoal } from './review-goal.ts';
import { runPlan } from './run-plan.ts';
import { Schedule } from './schedule.ts';
import type { GoalPlan } from './tasks-of.ts';

/** From an approved plan to a branch that is ready, or to the reason why it is not. */
export function pursueGoal(flow: Flow, input: GoalInput, plan: GoalPlan, board: Board): Outcome {
  const { config, request } = input;
  board.goal = plan.title;
  const { from, ...branch } = flow.exec('branch', 'Make the goal branch', () => ({
    ...makeGoalBranch(flow, flow.run.id, plan.title),
    from: flow.repo.currentBranch(),
  }));
  board.branch = branch.branch;
  const schedule = new Schedule(flow, config.goal.max_parallel);
  const goal: Goal = { ...input, ...branch, flow, plan, board, schedule, endings: new Map(), reviews: [], notes: [] };

  const isReviewed = config.review.goal.review_instructions.trim() !== '';
  const { passed, line } = !runPlan(goal, plan)
    ? { passed: false, line: isReviewed ? 'The goal review did not run, since not every task merged.' : '' }
    : isReviewed
      ? reviewGoal(goal)
      : { passed: true, line: '' };

  const foreign = flow.once('unapproved-commits', () =>
    traceCommits(flow, goal).flatMap(({ commit, approval }) => (approval ? [] : shortId(commit))),
  );
  if (foreign.length > 0) goal.notes.push(`${goal.branch} has commits that no task made: ${listSome(foreign)}.`);
  const approved = passed && foreign.length === 0;
  board.phase = 'delivery';
  const summary = [plan.goal, '', ...board.tasks.map(({ title }) => `- ${title}`)].join('\n');
  const delivery = { config, branch: goal.branch, base: from ?? goal.base, title: plan.title, summary };
  const delivered = approved ? deliverGoal(flow.within('delivery'), { ...delivery, issue: request.issue }) : '';
  return publishGoal(goal, { approved, review: line, delivered });
}
