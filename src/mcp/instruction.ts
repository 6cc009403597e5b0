import type { Step } from '../engine/step.ts';
import { instruction, presentStep } from '../hooks/present-step.ts';
import type { Desk, Json } from './desk.ts';

/** A step, with what the client's model should do about it. */
export function instructed(step: Step, { session }: Desk): Json {
  const byHooks = session !== null && (step.step === 'spawn' || step.step === 'wait');
  return { ...(byHooks ? presentStep(step).shown : step), instruction: byHooks ? instruction(step) : byTools(step) };
}

function byTools(step: Step): string {
  // Without the id, a tool takes the worktree's latest run, which may be another by then.
  const tool = (name: string): string => `muster_${name} with run ${step.run}`;
  switch (step.step) {
    case 'spawn':
      return [
        'Give each job that you have not started to a fresh general-purpose agent, with its model and its exact prompt, side by side if you can.',
        'An agent with no file access needs the text of muster_brief instead. With no agents, answer each brief yourself.',
        `Pass each agent's reply to muster_submit unchanged, and call ${tool('next')} when all are in.`,
      ].join(' ');
    case 'wait':
      return step.why
        ? `Tell the user why it waits. Call ${tool('next')} when they have dealt with it.`
        : `Agents or a command are still at work. Call ${tool('next')} again later.`;
    case 'exec':
      return `Call ${tool('exec')}. It may take minutes, and gives the next step.`;
    case 'ask':
      return `Put this question to the user as it stands, then call ${tool('answer')} and their option${step.open ? ' or their exact words' : ''}.`;
    case 'done':
      return instruction(step);
  }
}
