import type { Mode } from '../config/hook-settings.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, sendBack } from './protocol.ts';

const MAX_RETURNS = 3;

export interface Hold {
  /** The hook, which keeps its own count. */
  by: string;
  mode: Mode;
  /** How much is left. Less than ever before in this turn is progress. */
  remaining: number;
  reason: string;
  /** What the user is told is unfinished, when the agent is let go. */
  unfinished: string;
}

/** Sends an agent back, but after three returns with no progress lets it go and tells the user why. */
export function hold(call: HookCall, { by, mode, remaining, reason, unfinished }: Hold): HookOutput | undefined {
  if (mode === 'off') return undefined;
  const { session_id, stop_hook_active } = call.input;
  const key = `returns:${by}:${session_id}`;
  // A stop that no hook caused begins a new turn, and a new count.
  const earlier = stop_hook_active ? call.store?.notes.get<{ least: number; returns: number }>(key) : undefined;
  const progressed = earlier === undefined || remaining < earlier.least;
  const returns = progressed ? 1 : earlier.returns + 1;
  call.store?.notes.set(key, { least: progressed ? remaining : earlier.least, returns });
  const decision = mode === 'warn' ? 'warn' : returns <= MAX_RETURNS ? 'block' : 'release';
  call.log('stop.judged', { by, decision, returns });
  if (decision === 'block') return sendBack(reason);
  const why = decision === 'release' ? ` let the agent stop after ${MAX_RETURNS} returns with no progress.` : ':';
  return { systemMessage: `Muster${why} ${unfinished}` };
}

export function isWaitingOnAgents({ input }: HookCall): boolean {
  return (
    Array.isArray(input.background_tasks) &&
    input.background_tasks.some((task) => task?.status === 'running' && task.type !== 'shell')
  );
}
