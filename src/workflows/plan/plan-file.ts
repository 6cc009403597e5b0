import { blocks, bullets, code, section } from '../../report/markdown.ts';
import { escapeText } from './plan-lines.ts';
import type { PlanStep, WorkPlan } from './work-plan.ts';

export interface PlanNotes {
  issue?: number;
  /** What the check for gaps left open, one line each. */
  gaps: readonly string[];
  isNew(path: string): boolean;
}

const MARK = `<!-- muster:plan
Edit freely, and keep this comment. Muster reads the title, Goal, Steps, Constraints, Decisions and Acceptance criteria.
A step's "Files" are what its coder may change. "After" names steps above it that must be done first. -->`;

/** The design file, which `parsePlan` reads back. Its text is not escaped as a report's is, since people edit it. */
export function planFile(plan: WorkPlan, { issue, gaps, isNew }: PlanNotes): string {
  const step = ({ title, details, files, after }: PlanStep, at: number): string =>
    blocks(
      `### ${at + 1}. ${title}`,
      escapeText(details),
      bullets([
        `Files: ${files.map((path) => code(path) + (isNew(path) ? ' (new)' : '')).join(', ')}`,
        ...(after.length > 0 ? [`After: ${after.join(', ')}`] : []),
      ]),
    );
  const text = blocks(
    `# ${plan.title}`,
    MARK,
    issue === undefined ? '' : `Issue: #${issue}`,
    section('Goal', escapeText(plan.goal)),
    section('Open gaps', bullets(gaps)),
    section('Steps', ...plan.steps.map(step)),
    section('Constraints', bullets(plan.constraints)),
    section('Decisions', bullets(plan.decisions)),
    section('Acceptance criteria', bullets(plan.criteria.map((criterion) => `[ ] ${criterion}`))),
  );
  return `${text}\n`;
}
