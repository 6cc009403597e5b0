import { noteAgentCall } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, tellModel } from './protocol.ts';

export function postToolUse(call: HookCall): HookOutput | undefined {
  const ended = call.input.tool_name === 'Agent' && noteAgentCall(call);
  return ended && call.drivesRun ? tellModel(call.input, call.conductor.handOver(call)) : undefined;
}
