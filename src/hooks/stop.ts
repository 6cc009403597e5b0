import type { Store } from '../store/store.ts';
import { noteMissingAgents } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import type { HookOutput } from './protocol.ts';
import { remember } from './remember.ts';

export function stop(call: HookCall): HookOutput | undefined {
  // An agent of the terminal driver answers to the engine alone.
  if (!call.store || process.env.MUSTER_JOB) return undefined;
  const output = holdToWork(call, call.store);
  // Last, because a stop can end the run or the task.
  remember(call);
  return output;
}

function holdToWork(call: HookCall, store: Store): HookOutput | undefined {
  if (call.drivesRun) {
    noteMissingAgents(store, call.input);
    const output = call.bundle('conductor').holdAtStop(call);
    if (output) return output;
  }
  const task = call.ownTask;
  return task && call.settings.hooks.stop !== 'off' ? call.bundle('taskmaster').stopTask(call, task) : undefined;
}
