import type { HookCall } from './hook-call.ts';

// A subagent's stop cannot speak to the main model, so advice waits here until that model hears of the agent's end.

const keyOf = ({ input }: HookCall): string => `advice:${input.session_id}`;

export function leaveAdvice(call: HookCall, lines: readonly string[]): void {
  const { store } = call;
  if (lines.length === 0) return;
  store?.transaction(() =>
    store.notes.set(
      keyOf(call),
      [...new Set([...(store.notes.get<string[]>(keyOf(call)) ?? []), ...lines])].slice(-10),
    ),
  );
}

export function takeAdvice(call: HookCall): string | undefined {
  const { store } = call;
  if (call.input.agent_id || store?.notes.get(keyOf(call)) === undefined) return undefined;
  return store.transaction(() => {
    const lines = store.notes.get<string[]>(keyOf(call));
    store.notes.delete(keyOf(call));
    return lines && `Muster: ${lines.join('\n')}`;
  });
}
