import { noteNotification } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, tellModel, textOf } from './protocol.ts';

export function prompt(call: HookCall): HookOutput | undefined {
  const { input } = call;
  if (input.hook_event_name === 'UserPromptExpansion') {
    return textOf(input.command_name).startsWith('muster:') ? call.conductor.startCommand(call) : undefined;
  }
  const text = textOf(input.prompt);
  if (!text.startsWith('<task-notification>') || !call.store || !call.drivesRun) return undefined;
  noteNotification(call.store, text);
  return tellModel(input, call.conductor.handOver(call));
}
