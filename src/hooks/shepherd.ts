import { takeReport } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, sendBack, textOf } from './protocol.ts';

export function shepherd(call: HookCall): HookOutput | undefined {
  const faults = takeReport(call, textOf(call.input.last_assistant_message));
  return faults ? sendBack(faults) : undefined;
}
