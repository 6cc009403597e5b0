import { quoted, type Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { pathsBetween } from '../../git/snapshot.ts';
import { clip } from '../../text/clip.ts';
import type { Goal } from './goal.ts';
import { taskPlanner } from './task-planner.ts';
import type { GoalPlan } from './tasks-of.ts';

const LONGEST_FEEDBACK = 12_000;

/** The tasks that answer a goal review. `flow` is in a worktree that has the goal's `head` checked out. */
export function planCorrections(flow: Flow, goal: Goal, head: string, guidance?: string): GoalPlan {
  const { config, request, base, board, plan } = goal;
  const feedback = clip(board.feedback ?? '', LONGEST_FEEDBACK);
  const files = flow.once('files', () => pathsBetween(flow.repo, base, head));
  const told: Section[] = [
    [
      'Corrections only',
      `The request has been carried out, and the result is checked out in ${flow.repo.root}. Read the code there, and give paths from that folder. Plan only what the review below requires.`,
    ],
    ['The review', quoted('It did not approve the result:', feedback)],
    ['Guidance', quoted('The user says:', guidance)],
  ];
  const exploration = { summary: plan.goal, files, answers: [], unanswered: [] };
  const [result] = flow.jobs('correct', [
    taskPlanner(flow, { config, text: request.text, exploration }, 'planner', told),
  ]);
  // Without a planner the feedback is still worth acting on, as one task.
  const whole = { title: 'Address the goal review', details: '', files, after: [] };
  const steps = result?.report?.steps ?? [
    { ...whole, criteria: ['Each point that the review requires is put right.'] },
  ];
  const method = config.review.goal.how_to_address_review_feedback.trim();
  const shared = [
    `The review of the whole goal said:\n${feedback}`,
    method && `How to address it: ${method}`,
    guidance && `The user says: ${guidance}`,
  ];
  return {
    ...plan,
    steps: steps.map((step) => ({ ...step, details: [step.details, ...shared].filter(Boolean).join('\n\n') })),
  };
}
