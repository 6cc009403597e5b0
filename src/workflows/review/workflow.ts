import type { Workflow } from '../../engine/workflow.ts';
import { REVIEW_FLAGS, reviewOptions } from './options.ts';
import { planReview, type ReviewPlan } from './plan.ts';
import { runReview } from './run-review.ts';

export const reviewWorkflow: Workflow<ReviewPlan> = {
  name: 'review',
  description: 'review a change with a team of agents',
  words: '[target] [paths or requirements...]',
  flags: REVIEW_FLAGS,

  prepare(workspace, request, warn) {
    const options = reviewOptions(workspace.repo, request);
    const plan = planReview(workspace, options);
    if ('summary' in plan) return plan;
    plan.warnings.forEach(warn);
    const { kind, branch, paths, base, head } = plan.target;
    // A request that says nothing of how to review takes up the unfinished run as that was begun.
    const plain =
      options.depth === 'standard' &&
      !options.team &&
      options.add.length === 0 &&
      !options.requirements &&
      !options.full;
    const shape = ({ wanted, alreadyReviewed }: ReviewPlan): string => JSON.stringify([wanted, alreadyReviewed]);
    return {
      lane: JSON.stringify([branch, kind, paths, options.depth === 'checks']),
      branch,
      input: plan,
      resumes: (earlier) =>
        earlier.target.base === base &&
        earlier.target.head === head &&
        earlier.round === plan.round &&
        (plain || shape(earlier) === shape(plan)),
    };
  },

  run: runReview,
};
