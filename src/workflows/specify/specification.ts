import { safeLine } from '../../github/safe-text.ts';
import { blocks, bullets, section } from '../../report/markdown.ts';
import { count } from '../../text/count.ts';
import { escapeText } from '../plan/plan-lines.ts';

export interface Draft {
  title: string;
  goal: string;
  requirements: { text: string; criteria: string[] }[];
  outOfScope: string[];
  assumptions: string[];
}

export interface Choice {
  question: string;
  answer: string;
  /** The default was taken, and the user never saw the question. */
  assumed: boolean;
}

export interface Specification extends Draft {
  choices: Choice[];
  /** What was not looked into. */
  unexplored: string[];
}

/** No field may be longer, so that nothing is cut on its way to GitHub but a long answer. */
export const LONGEST_FIELD = 1000;

export function specificationFile(spec: Specification): string {
  return `# ${spec.title}\n\n${body(spec, (text) => escapeText(text).replace(/^(\d*)([-*+.)] )/, '$1\\$2'))}\n`;
}

export function issueBody(spec: Specification): string {
  return body(spec, (text) => safeLine(text, LONGEST_FIELD));
}

export function sizeOf({ requirements }: Draft): string {
  const criteria = requirements.flatMap((each) => each.criteria).length;
  return `${count(requirements.length, 'requirement')}, ${count(criteria, 'criterion', 'criteria')}`;
}

/** Only requirements and criteria are lists, since a review without a lead takes each list item for a requirement. */
function body(spec: Specification, show: (text: string) => string): string {
  const chosen = (assumed: boolean): string[] =>
    spec.choices
      .filter((choice) => choice.assumed === assumed)
      .map(({ question, answer }) => `${show(question)} ${assumed ? 'Assumed' : 'Answer'}: ${show(answer)}`);
  const criteria = spec.requirements.flatMap((each, at) =>
    each.criteria.map((criterion) => `[ ] ${show(criterion)} (requirement ${at + 1})`),
  );
  return blocks(
    section('Goal', show(spec.goal)),
    section('Requirements', spec.requirements.map(({ text }, at) => `${at + 1}. ${show(text)}`).join('\n')),
    section('Acceptance criteria', bullets(criteria)),
    section('Out of scope', ...spec.outOfScope.map(show)),
    section('Decisions', ...chosen(false)),
    section('Assumptions', ...chosen(true), ...spec.assumptions.map(show)),
    section('Not looked into', ...spec.unexplored.map(show)),
  );
}
