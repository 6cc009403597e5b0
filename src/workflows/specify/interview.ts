import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import { oneLine } from '../../text/printable.ts';
import { type Groundwork, groundSections } from '../plan/design-plan.ts';
import type { Choice } from './specification.ts';

const MOST_QUESTIONS = 5;

const option = sentence.max(200).transform(oneLine);
const questionSchema = z.object({
  question: sentence.max(500).transform(oneLine),
  default: option,
  others: z.array(option).min(1).max(3),
});
type Question = z.output<typeof questionSchema>;

const TASK = `This idea is to become a specification. First, find what only the user can settle: a choice of behaviour or of
scope where reasonable people would differ and a wrong guess would mean redoing the work. Each question costs their time,
so look in the code first. Ask nothing that the request, the code or the project's habits answer, and nothing about how
to build it. A clear idea needs no questions.`;

/** Has an agent find what only the user can answer, and asks them. */
export function interview(flow: Flow, ground: Groundwork): { choices: Choice[] } | { failure: string } {
  const [result] = flow.jobs('questions', [
    {
      name: 'interviewer',
      role: 'planner',
      model: modelFor(ground.config, 'judge'),
      files: ground.exploration.files,
      brief: (job) => brief(flow, ground, job),
      check,
    },
  ]);
  const questions = result?.report;
  if (!questions) return { failure: `The agent that finds the questions failed (${result?.failure}).` };
  const choices = questions.map(({ question, default: usual, others }, at): Choice => {
    const key = `question-${at + 1}`;
    // --yes may come with a resume, after the user has answered some of these in person.
    const assumed =
      flow.recalled(`${key}-assumed`) !== undefined ||
      (!flow.recalled(key) && Boolean(flow.store.notes.get(`yes:${flow.run.id}`)));
    if (assumed) flow.once(`${key}-assumed`, () => true);
    const place = questions.length > 1 ? ` (${at + 1} of ${questions.length})` : '';
    const answer = flow.askOpenly(key, question + place, [usual, ...others]);
    return { question, answer: oneLine(answer), assumed };
  });
  return { choices };
}

function brief(flow: Flow, ground: Groundwork, job: string): string {
  return composeBrief({
    job,
    role: 'planner',
    sections: [['Your task', TASK], ...groundSections(flow, ground)],
    example: {
      questions: [
        {
          question: 'Who may give a refund?',
          default: 'Only admins, as with cancelling',
          others: ['Any support agent', 'Support agents, up to a limit'],
        },
      ],
    },
    fields: [
      `\`questions\`: none to ${MOST_QUESTIONS}, the weightiest first. Each must make sense whatever the answers to the others.`,
      '`default`: the answer that you would choose. It is taken when nobody is there to ask.',
      '`others`: one to three alternatives, a few words each. The user can also answer freely, so offer no "other".',
    ],
  });
}

function check(raw: Record<string, unknown>): Checked<Question[]> {
  const reader = new ReportReader(raw);
  const questions = reader.field('questions', z.array(questionSchema).max(MOST_QUESTIONS));
  for (const [at, each] of (questions ?? []).entries()) {
    const options = [each.default, ...each.others].map((text) => text.toLowerCase());
    if (new Set(options).size < options.length) reader.fault(`questions.${at}: two of its answers are the same`);
  }
  return { faults: reader.faults, report: questions };
}
