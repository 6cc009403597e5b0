import { noteMissingAgents } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import type { HookOutput } from './protocol.ts';

export function stop(call: HookCall): HookOutput | undefined {
  // An agent of the terminal driver answers to the engine alone.
  if (!call.store || process.env.MUSTER_JOB) return undefined;
  if (call.drivesRun) {
    noteMissingAgents(call.store, call.input);
    const output = call.bundle('conductor').holdAtStop(call);
    if (output) return output;
  }
  const task = call.ownTask;
  return task && call.settings.hooks.stop !== 'off' ? call.bundle('taskmaster').stopTask(call, task) : undefined;
}
