import { takeAdvice } from './advice.ts';
import { noteNotification } from './agent-jobs.ts';
import { ambientHint } from './ambient-hint.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, tellModel, textOf } from './protocol.ts';
import { noteUserChoice } from './user-choice.ts';

export function prompt(call: HookCall): HookOutput | undefined {
  const { input } = call;
  if (input.hook_event_name === 'UserPromptExpansion') {
    return textOf(input.command_name).startsWith('muster:') ? call.bundle('conductor').startCommand(call) : undefined;
  }
  if (!call.store) return undefined;
  const text = textOf(input.prompt);
  if (!text.startsWith('<task-notification>')) {
    noteUserChoice(call, text);
    return tellModel(input, ambientHint(call, call.store, text));
  }
  if (!call.drivesRun) return tellModel(input, takeAdvice(call));
  noteNotification(call.store, text);
  return tellModel(input, call.bundle('conductor').handOver(call));
}
