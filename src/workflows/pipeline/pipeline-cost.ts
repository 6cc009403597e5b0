import { modelFor } from '../../config/models.ts';
import type { Config } from '../../config/schema.ts';
import { count } from '../../text/count.ts';
import { LENSES } from '../council/deliberate.ts';
import { assignments } from '../implement/assignments.ts';
import { rungAfter } from '../implement/ladder.ts';
import { MOST_POLISHES } from '../implement/prove-work.ts';
import { MOST_WIDENINGS } from '../implement/write-code.ts';
import { MOST_STEPS } from '../plan/check-plan.ts';
import { MOST_EXPLORERS } from '../plan/explore.ts';
import type { WorkPlan } from '../plan/work-plan.ts';
import type { ReviewOptions } from '../review/options.ts';

/** A diagnosis and a ballot from each. */
const COUNCIL_JOBS = 2 * LENSES.length;
const SMALLEST_TEAM = 2;

interface Costed {
  plan?: WorkPlan;
  eco: boolean;
  depth: ReviewOptions['depth'];
}

/** What a pipeline may spend, in agents by model. The later stages' upper ends depend on code that is not yet written. */
export function pipelineCost(config: Config, costed: Costed): string {
  const { least, most } = implementing(config, costed);
  const review = reviewing(config, costed);
  return [
    `This pipeline takes at least ${agentsText([...least, ...review])} to implement and review.`,
    `Implement: ${least.length} if all passes at once, and at most ${agentsText(most)} before it asks you.`,
    `Review: at least ${review.length}, and more for a large change or to discuss findings. You are told its size, and asked.`,
    `Resolve: none after a clean review. Otherwise you are asked, and each try at a batch of findings takes a resolver on ${modelFor(config, 'edit')} and a verifier on ${modelFor(config, 'judge')}.`,
  ].join('\n');
}

/** "3 agents (2 on opus, 1 on sonnet)", from each agent's model. */
export function agentsText(models: readonly string[]): string {
  const each = [...new Set(models)].map((model) => `${models.filter((one) => one === model).length} on ${model}`);
  return count(models.length, 'agent') + (each.length > 0 ? ` (${each.join(', ')})` : '');
}

function implementing(config: Config, { plan, eco: asked }: Costed): { least: string[]; most: string[] } {
  const eco = asked || config.task.eco;
  const [edit, judge] = [modelFor(config, 'edit'), modelFor(config, 'judge')];
  const coder = rungAfter(config, eco, 0).model;
  const planning = (explorers: number): string[] =>
    plan ? [] : [modelFor(config, 'summarise'), ...times(explorers, edit), judge];
  const coders = plan && assignments(plan).flat().length;
  const polish = config.resolve.simplify ? [edit, judge] : [judge];
  const retries = retryModels(config, eco);
  return {
    least: [...planning(1), ...times(coders ?? 1, coder), ...polish, judge],
    most: [
      ...planning(MOST_EXPLORERS),
      ...times((coders ?? MOST_STEPS) + MOST_WIDENINGS, coder),
      ...retries,
      ...polish.flatMap((model) => times(MOST_POLISHES, model)),
      // An aligner for each attempt, and the council.
      ...times(retries.length + 1 + COUNCIL_JOBS, judge),
    ],
  };
}

/** The coder after each failure, up to the one that the council guides. */
function retryModels(config: Config, eco: boolean): string[] {
  const models: string[] = [];
  for (;;) {
    const { tier, model } = rungAfter(config, eco, models.length + 1);
    models.push(model);
    if (tier === 'council') return models;
  }
}

function reviewing(config: Config, { depth }: Costed): string[] {
  const seats = Object.entries(config.review.team ?? {}).flatMap(([focus, copies]) =>
    times(copies, modelFor(config, 'reviewer', { focus })),
  );
  const team = seats.length > 0 ? seats : times(SMALLEST_TEAM, modelFor(config, 'reviewer'));
  return depth === 'quick' ? team : [modelFor(config, 'lead'), ...team];
}

function times(amount: number, model: string): string[] {
  return Array.from({ length: amount }, () => model);
}
