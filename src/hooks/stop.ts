import { noteMissingAgents } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import type { HookOutput } from './protocol.ts';

export function stop(call: HookCall): HookOutput | undefined {
  if (!call.store || !call.drivesRun) return undefined;
  noteMissingAgents(call.store, call.input);
  return call.conductor.holdAtStop(call);
}
