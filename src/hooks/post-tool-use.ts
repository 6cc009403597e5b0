import { takeAdvice } from './advice.ts';
import { noteAgentCall } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, tellModel } from './protocol.ts';
import { noteUserChoice } from './user-choice.ts';

export function postToolUse(call: HookCall): HookOutput | undefined {
  const { input } = call;
  switch (input.tool_name) {
    case 'Bash':
      // A job's red runs are its workflow's to judge, and the files that change around it may be another job's.
      if (call.byMusterAgent) return undefined;
      return call.task && tellModel(input, call.bundle('taskmaster').afterCommand(call));
    case 'Agent':
      return tellModel(
        input,
        noteAgentCall(call) && call.drivesRun ? call.bundle('conductor').handOver(call) : takeAdvice(call),
      );
    case 'AskUserQuestion':
      noteUserChoice(call, Object.values(input.tool_response?.answers ?? {}).join(' '));
      return undefined;
    default:
      return undefined;
  }
}
