import { launchJob, takeReport } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, permission, textOf } from './protocol.ts';

export function preToolUse(call: HookCall): HookOutput | undefined {
  const { tool_name, tool_input } = call.input;
  if (tool_name === 'Agent') return launchJob(call);
  // In some modes the report comes through this tool, and by SubagentStop it is too late to send it back.
  const faults = tool_name === 'SubagentHandback' ? takeReport(call, textOf(tool_input?.message)) : undefined;
  return faults ? permission('deny', faults) : undefined;
}
