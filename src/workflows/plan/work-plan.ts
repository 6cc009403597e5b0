import { bullets } from '../../context/brief.ts';

export interface PlanStep {
  title: string;
  details: string;
  /** Files and folders from the repository's root. Never a glob, and never empty. */
  files: string[];
  /** The steps that must be done first, counted from 1. All are earlier in the list, so its order always works. */
  after: number[];
}

export interface WorkPlan {
  title: string;
  goal: string;
  steps: PlanStep[];
  /** Those of all the steps. */
  files: string[];
  constraints: string[];
  decisions: string[];
  criteria: string[];
}

export function filesOfSteps(steps: readonly PlanStep[]): string[] {
  return [...new Set(steps.flatMap(({ files }) => files))];
}

/** The plan as plain text for a brief. An agent or a stranger wrote it, so pass it through `quoted`. */
export function renderPlan({ title, goal, steps, constraints, decisions, criteria }: WorkPlan): string {
  const list = (name: string, items: string[]): string => (items.length > 0 ? `${name}:\n${bullets(items)}` : '');
  const stepText = (step: PlanStep, at: number): string =>
    [
      `Step ${at + 1}: ${step.title}`,
      step.details,
      `Files: ${step.files.join(', ')}`,
      step.after.length > 0 ? `After step ${step.after.join(', ')}` : '',
    ]
      .filter(Boolean)
      .join('\n');
  return [
    title,
    `Goal: ${goal}`,
    ...steps.map(stepText),
    list('Constraints', constraints),
    list('Decisions', decisions),
    list('Acceptance criteria', criteria),
  ]
    .filter(Boolean)
    .join('\n\n');
}
