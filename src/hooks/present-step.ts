import type { Step } from '../engine/step.ts';
import { familyOf } from './agent-jobs.ts';

/** The host cuts a hook's text at 10,000 characters. */
const MAX_CHARACTERS = 9000;
/** The main model has no use for long file lists: each agent's brief has its own. */
const FILES_SHOWN_UP_TO = 2500;

export function instruction(step: Step): string {
  switch (step.step) {
    case 'spawn':
      return 'Muster: in one message, call Agent once per job, with its agent as subagent_type, its model and its exact prompt.';
    case 'wait':
      return step.why ? 'Muster: tell the user why it waits, and end your turn.' : 'Muster: end your turn.';
    case 'exec':
      return `Muster: run \`${step.command} --json\` with Bash, allowing it ten minutes. It prints the next step.`;
    case 'ask':
      return `Muster: put this question to the user as it stands, then run \`muster answer ${step.run} <${step.open ? 'their option or their exact words, quoted' : 'their option'}> --json\`.`;
    case 'done':
      return "Muster has finished. Give the user the summary and the report's path. Add no findings and fix nothing unasked.";
  }
}

/** A step for the main model: one sentence, and the step's JSON on one line. Gives the step as it was shown. */
export function presentStep(step: Step): { text: string; shown: Step } {
  const shown = step.step === 'spawn' ? fitted(step) : step;
  return { text: `${instruction(shown)}\n${JSON.stringify(shown)}`, shown };
}

function fitted(step: Extract<Step, { step: 'spawn' }>): Step {
  let jobs = step.jobs.map((job) => ({ ...job, model: familyOf(job.model) ?? job.model }));
  const size = (): number => JSON.stringify(jobs).length;
  if (size() > FILES_SHOWN_UP_TO) jobs = jobs.map((job) => ({ ...job, files: [] }));
  while (jobs.length > 1 && size() > MAX_CHARACTERS) jobs.pop();
  return { ...step, jobs };
}
