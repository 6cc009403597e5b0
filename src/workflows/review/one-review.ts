import type { Flow } from '../../engine/flow.ts';
import type { Workspace } from '../../engine/workflow.ts';
import type { Target } from '../../git/target-types.ts';
import { writeFormat } from '../../report/formats.ts';
import type { Outcome } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { postReview } from '../post/post-review.ts';
import { syncResolvedThreads } from '../post/resolved-threads.ts';
import { askedTarget } from './asked-target.ts';
import { runLinters } from './linters.ts';
import type { ReviewOptions } from './options.ts';
import { planReview, type ReviewPlan } from './plan.ts';
import { reviewAt } from './publish.ts';
import { openReview, runReview } from './run-review.ts';
import { type Cost, costOf } from './size-question.ts';
import { asItStands } from './standing.ts';

/** A review's input, or the outcome where no agent is needed. */
export interface Pinned {
  target: Target;
  plan: ReviewPlan | Outcome;
}

export function pinReview(workspace: Workspace, options: ReviewOptions): Pinned {
  const { target, requirements, warnings } = askedTarget(workspace.repo, options);
  syncResolvedThreads(workspace, target, { warn: (warning) => warnings.push(warning) });
  const plan = planReview(workspace, { ...options, requirements }, target);
  return { target, plan: 'summary' in plan ? plan : { ...plan, warnings: [...warnings, ...plan.warnings] } };
}

/** Reviews the flow's worktree as it is when the run gets here. */
export function reviewNow(flow: Flow, options: ReviewOptions): Outcome {
  return reviewPinned(flow, options, pinOnce(flow, options));
}

export function costNow(flow: Flow, options: ReviewOptions): Cost {
  const { plan } = pinOnce(flow, options);
  return 'summary' in plan ? { agents: 0, characters: 0 } : costOf(openReview(flow, plan));
}

function pinOnce(flow: Flow, options: ReviewOptions): Pinned {
  return flow.once('plan', () => pinReview(flow, options));
}

export function reviewPinned(flow: Flow, options: ReviewOptions, { target, plan }: Pinned): Outcome {
  const outcome = 'summary' in plan ? plan : runReview(flow, withLinters(flow, plan), options.sizeAccepted);
  return deliverReview(flow, options, outcome, target.pull?.number);
}

/** Writes and posts a finished review, where that was asked for. */
export function deliverReview(flow: Flow, { format, post }: ReviewOptions, outcome: Outcome, pull?: number): Outcome {
  const review = format || post ? reviewAt(flow.store, outcome.report) : undefined;
  if (!review) return outcome;
  const written =
    format && flow.once('format', () => writeFormat(review.folder, asItStands(flow.store, review), format));
  const posted = post
    ? flow.exec('post', 'Posting the review to GitHub', () => {
        const { ok, summary } = postReview(flow, review, { dryRun: false, pull });
        return { ok, summary };
      })
    : undefined;
  const summary = [outcome.summary, written && `Also written: ${written}`, posted?.summary].filter(Boolean).join('\n');
  return { ...outcome, summary, ok: outcome.ok && (posted?.ok ?? true) };
}

export function postFailed(store: Store, run: string): boolean {
  return store.runs.effect<{ ok: boolean }>(run, 'post')?.value.ok === false;
}

function withLinters(flow: Flow, plan: ReviewPlan): ReviewPlan {
  const { claims, warnings, finished = [] } = runLinters(flow, plan);
  return {
    ...plan,
    checks: [...plan.checks, ...claims],
    tools: [...plan.tools, ...finished],
    warnings: [...plan.warnings, ...warnings],
  };
}
