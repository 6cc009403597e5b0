import { rulesFor } from './agent-rules.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, sendBack, textOf } from './protocol.ts';

export function shepherd(call: HookCall): HookOutput | undefined {
  const { input, store } = call;
  if (!store) return undefined;
  const agent = textOf(input.agent_type);
  const { rules } = rulesFor(agent, call.settings);
  if (input.hook_event_name === 'SubagentStart') {
    if (rules.has('changed') || rules.has('risky_needs_review')) call.bundle('taskmaster').noteAgentStart(call);
    return undefined;
  }
  // Jobs are launched as Muster's own agents, and their reports are taken even when the rules are off.
  if (rules.size === 0 && !agent.startsWith('muster:')) return undefined;
  const reason = call.bundle('taskmaster').inspectAgent(call, textOf(input.last_assistant_message));
  return reason ? sendBack(reason) : undefined;
}
