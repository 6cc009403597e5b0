import { loadSettledConfig } from '../../config/load.ts';
import type { Config } from '../../config/schema.ts';
import { bullets } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import type { Workflow } from '../../engine/workflow.ts';
import type { Outcome } from '../../store/runs.ts';
import { refuseUnready, unfinishedEdit } from '../editing/hold-worktree.ts';
import { implementNow } from '../implement/implement-now.ts';
import { planFor } from '../plan/design-plan.ts';
import { readRequest, type WorkRequest } from '../plan/read-request.ts';
import { type ReviewOptions, reviewOptions } from '../review/options.ts';
import { typedText } from '../typed-text.ts';
import { afterImplementing } from './after-implementing.ts';
import { pipelineCost } from './pipeline-cost.ts';
import { publishPipeline } from './publish-pipeline.ts';

const CHOICES = ['eco', 'pr', 'quick', 'deep'];

interface Input {
  /** The words and flags as the user gave them, to know the same request again. */
  words: string;
  chosen: string[];
  work: WorkRequest;
  config: Config;
  review: ReviewOptions;
  cost: string;
}

export const pipelineWorkflow: Workflow<Input> = {
  name: 'pipeline',
  description: 'implement, review and resolve, asking between the stages',
  words: '[text, #issue or plan file...]',
  flags: [
    { usage: '--eco', help: 'start coders on haiku, and raise their model more slowly' },
    { usage: '--pr', help: 'push the implementation and open a pull request' },
    { usage: '--quick', help: 'review with no lead and no discourse' },
    { usage: '--deep', help: 'review with one agent for each core and matching focus' },
  ],

  prepare(workspace, request, warn) {
    const { repo } = workspace;
    const { flags, cwd } = request;
    const words = typedText(request);
    const chosen = CHOICES.filter((name) => flags[name]);
    const earlier = unfinishedEdit<Input>(workspace, {
      workflow: 'pipeline',
      lane: repo.root,
      fresh: flags.fresh === true,
      // A flag that is left out need not be repeated, but a new one would be ignored.
      serves: (input) => (words === '' || words === input.words) && chosen.every((name) => input.chosen.includes(name)),
      warn,
    });
    if (earlier) return earlier;

    refuseUnready(workspace);
    const review = reviewOptions(repo, { cwd, words: [], paths: [], flags: { quick: flags.quick, deep: flags.deep } });
    const work = readRequest(repo, request);
    const config = loadSettledConfig(repo);
    const cost = pipelineCost(config, { plan: work.plan, eco: flags.eco === true, depth: review.depth });
    warn(cost);
    const input = { words, chosen, work, config, review, cost };
    return { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD', input, resumes: () => false };
  },

  run(flow: Flow, { chosen, work, config, review, cost }: Input): Outcome {
    // Designed here, since the review needs the plan's criteria too.
    const designed = planFor(flow, config, work);
    if ('failure' in designed) {
      const summary = `Nothing was implemented, since there is no plan. ${designed.failure}`;
      return { verdict: null, summary, report: null, ok: false };
    }
    const { plan } = designed;
    const options = { eco: chosen.includes('eco'), pr: chosen.includes('pr') };
    const implemented = implementNow(flow.within('implement'), { ...work, plan }, options);
    const requirements =
      plan.criteria.length > 1 ? bullets(plan.criteria) : plan.criteria[0] || plan.goal || plan.title;
    const stages = implemented.ok ? afterImplementing(flow, { ...review, requirements }) : undefined;
    return flow.once('outcome', () => publishPipeline(flow, { implemented, stages, cost, isPushed: options.pr }));
  },
};
