import type { Step } from '../engine/step.ts';
import { printable } from '../text/printable.ts';

/** A step for a person who drives a run by hand. */
export function stepText(step: Step): string {
  switch (step.step) {
    case 'spawn':
      return [
        `${step.run}, ${step.phase}: give each brief to an agent, and pipe its reply to \`muster submit <job>\`.`,
        ...step.jobs.map(({ id, model, brief }) => `  ${id} (${model}): ${brief}`),
      ].join('\n');
    case 'wait':
      if (step.why) return printable(step.why);
      return `${step.run} is waiting for ${step.pending.join(', ') || 'a command that another process runs'}.`;
    case 'exec':
      return `${printable(step.what)}\nRun \`${step.command}\`.`;
    case 'ask':
      return `${printable(step.question)}\nAnswer with \`muster answer ${step.run} <${[...step.options, ...(step.open ? ['your own words'] : [])].join('|')}>\`.`;
    case 'done':
      return printable(step.summary) + (step.report ? `\nReport: ${step.report}` : '');
  }
}
