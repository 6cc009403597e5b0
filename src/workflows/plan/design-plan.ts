import { modelFor } from '../../config/models.ts';
import type { Config } from '../../config/schema.ts';
import { composeBrief, type Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import type { JobSpec } from '../../engine/workflow.ts';
import { knowledgeSection } from '../../memory/knowledge-section.ts';
import { checkPlan, MOST_STEPS } from './check-plan.ts';
import { type Exploration, explorationSection, explore, requestSection } from './explore.ts';
import { overview } from './overview.ts';
import type { WorkRequest } from './read-request.ts';
import type { WorkPlan } from './work-plan.ts';

/** What a plan is made from. */
export interface Groundwork extends Pick<WorkRequest, 'text' | 'document'> {
  config: Config;
  exploration: Exploration;
}

const KEEP_TO_DOCUMENT =
  'The request is a document whose author has already decided what to build. Keep to it: carry over its steps, ' +
  'decisions and criteria, in its own words where you can, and add only the files, the order and whatever steps it ' +
  'leaves unsaid. Where the code makes a part of it impossible, say so in a constraint and do not redesign it.';

/** Orients, explores and plans. With `document`, the planner keeps to the text and only extracts steps and files. */
export function designPlan(
  flow: Flow,
  config: Config,
  text: string,
  { document }: Pick<WorkRequest, 'document'> = {},
): { plan: WorkPlan; exploration: Exploration } | { failure: string } {
  const explored = explore(flow, config, text);
  if ('failure' in explored) return explored;
  const { exploration } = explored;
  const [result] = flow.jobs('design', [planner(flow, { config, text, document, exploration }, 'planner')]);
  return result?.report
    ? { plan: result.report, exploration }
    : { failure: `The planner failed (${result?.failure}).` };
}

/** The plan that came with the request, or else one that is designed for it. */
export function planFor(flow: Flow, config: Config, work: WorkRequest): { plan: WorkPlan } | { failure: string } {
  return work.plan ? { plan: work.plan } : designPlan(flow.within('design'), config, work.text, work);
}

/** What every agent that comes after the explorers is told. */
export function groundSections(flow: Flow, { config, text, exploration }: Groundwork): Section[] {
  return [
    requestSection(text),
    explorationSection(exploration),
    knowledgeSection(flow, exploration.files),
    ...overview(flow.repo, config, exploration.files),
  ];
}

export function planner(flow: Flow, ground: Groundwork, name: string, more: Section[] = []): JobSpec<WorkPlan> {
  const task = `Design a plan that coders can follow without having seen what you saw. ${ground.document ? KEEP_TO_DOCUMENT : ''}`;
  return {
    name,
    role: 'planner',
    model: modelFor(ground.config, 'judge'),
    files: ground.exploration.files,
    check: (raw) => checkPlan(flow.repo, raw),
    brief: (job) =>
      composeBrief({
        job,
        role: 'planner',
        sections: [['Your task', task], ...more, ...groundSections(flow, ground)],
        example: {
          title: 'Add partial refunds',
          goal: 'Support staff can refund part of a charge, and never more than was paid.',
          steps: [
            {
              title: 'Record refunds against a charge',
              details:
                'Add `refund(chargeId, cents)`. Read the balance and write in one transaction, as `charge` does.',
              files: ['src/pay/charge.ts'],
              newFiles: ['src/pay/refund.ts', 'src/pay/refund.test.ts'],
              after: [],
            },
            {
              title: 'Subtract refunds on invoices',
              details: '`invoiceTotal` subtracts each refund. Test an invoice with two of them.',
              files: ['src/invoice.ts', 'src/invoice.test.ts'],
              newFiles: [],
              after: [1],
            },
          ],
          constraints: ['`charge` keeps its signature: the mobile API calls it.'],
          decisions: ['A refund is its own row and not a negative charge, because reports count charges.'],
          criteria: ['Refunding 30 and then 80 of a charge of 100 fails the second time, and leaves 70.'],
        },
        fields: [
          '`title`: a few imperative words, fit for a commit subject. `goal`: what is true afterwards, and why it matters.',
          `\`steps\`: 1 to ${MOST_STEPS}, and one is right for a small change. Each holds its own tests and leaves the project working.`,
          '`files` exist and are changed or deleted; `newFiles` are created. Coders may write nothing else, so include tests, docs and manifests. No globs, and a folder only when most of it changes.',
          '`after`: the earlier steps that this one needs, counted from 1. Steps that share no file and no order may run at once.',
          "`constraints`: what must stay as it is. `decisions`: the few choices that later work must respect, each with its reason. They become the project's decision records, so a name or a detail belongs in a step. Either may be empty.",
          '`criteria`: at least one. Each is an outcome that someone can observe, with concrete values.',
        ],
      }),
  };
}
