import { lapseIn } from '../tasks/giving-up.ts';
import type { HookCall } from './hook-call.ts';
import { hold, isWaitingOnAgents } from './patience.ts';
import { type HookOutput, textOf } from './protocol.ts';

export function persistence(call: HookCall): HookOutput | undefined {
  if (process.env.MUSTER_JOB || isWaitingOnAgents(call)) return undefined;
  const task = call.ownTask;
  // A run that has ended or has a question needs the user, so only one with agents to start counts.
  const run = call.store?.runs
    .drivenBy(call.input.session_id)
    .find(({ id }) => call.store?.jobs.ofRun(id).some(({ state }) => state === 'pending'));
  const open =
    task && task.iterations.used < task.iterations.allowed
      ? `Task ${task.id}, "${task.title}",`
      : run && `Run ${run.id}`;
  const lapse = open && lapseIn(textOf(call.input.last_assistant_message));
  if (!lapse) return undefined;
  return hold(call, {
    by: 'persistence',
    mode: call.settings.hooks.persistence,
    remaining: 1,
    reason: `Muster: ${open} is still open, and that reads like ${lapse}. The user has asked for this work, so go on, by another approach if need be. If only they can unblock you, say exactly what you need.`,
    unfinished: `${open} is still open, and the agent is ${lapse}.`,
  });
}
