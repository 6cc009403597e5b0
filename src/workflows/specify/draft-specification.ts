import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { bullets, composeBrief, quoted } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobResult } from '../../engine/workflow.ts';
import { oneLine } from '../../text/printable.ts';
import { type Groundwork, groundSections } from '../plan/design-plan.ts';
import { type Choice, type Draft, issueBody, LONGEST_FIELD } from './specification.ts';

const MOST_REQUIREMENTS = 20;
/** With the user's answers, it must still fit an issue and `review --spec`. */
const LONGEST_DRAFT = 30_000;

const line = sentence.max(LONGEST_FIELD).transform(oneLine);
const requirementSchema = z.object({ text: line, criteria: z.array(line).min(1, 'give at least one') });

const TASK = `Turn the request into a specification: what must be true when the work is done, and not how to build it. A
coder will build from it and a reviewer will judge the result by it, each without seeing the request. Cover failure and the
edges as well as the main path, and what works today and must keep working.`;

export function draftSpecification(flow: Flow, ground: Groundwork, choices: Choice[]): JobResult<Draft> | undefined {
  const answers = bullets(choices.map(({ question, answer }) => `${question} ${answer}`));
  const brief = (job: string): string =>
    composeBrief({
      job,
      role: 'planner',
      sections: [
        ['Your task', TASK],
        ['Settled questions', quoted('The requirements must follow these answers.', answers)],
        ...groundSections(flow, ground),
      ],
      example: {
        title: 'Partial refunds',
        goal: 'Admins can refund part of a charge, so that one damaged item no longer means refunding the order.',
        requirements: [
          {
            text: 'The refunds of a charge never add up to more than was paid.',
            criteria: ['After refunding 30 of a charge of 100, a refund of 80 is refused and 70 remains.'],
          },
        ],
        outOfScope: ['Refunds to another card.'],
        assumptions: ['A refund is in the currency of its charge.'],
      },
      fields: [
        '`title`: a few words. `goal`: who wants this and why, in one to three sentences.',
        `\`requirements\`: 1 to ${MOST_REQUIREMENTS}, unnumbered, each one fact. Each has \`criteria\` that a test could check, with concrete values.`,
        '`outOfScope`: what a reader might expect and will not get. `assumptions`: what you settled without being told. Either may be empty, and the settled questions are added for you.',
      ],
    });
  const model = modelFor(ground.config, 'judge');
  const { files } = ground.exploration;
  return flow.jobs('specify', [{ name: 'specifier', role: 'planner', model, files, brief, check }])[0];
}

/** Taken whole or not at all, since a dropped requirement would never be missed. */
function check(raw: Record<string, unknown>): Checked<Draft> {
  const reader = new ReportReader(raw);
  const title = reader.field('title', sentence.max(100).transform(oneLine));
  const goal = reader.field('goal', line);
  const requirements = reader.field('requirements', z.array(requirementSchema).min(1).max(MOST_REQUIREMENTS));
  const outOfScope = reader.list('outOfScope', line, (text) => text);
  const assumptions = reader.list('assumptions', line, (text) => text);
  if (!title || !goal || !requirements || reader.faults.length > 0) return { faults: reader.faults };
  const report = { title, goal, requirements, outOfScope, assumptions };
  return issueBody({ ...report, choices: [], unexplored: [] }).length > LONGEST_DRAFT
    ? { faults: [`The specification is over ${LONGEST_DRAFT} characters. Shorten it.`] }
    : { faults: [], report };
}
