import { ambientChoice } from '../router/ambient-choice.ts';
import { hintFor } from '../router/hint.ts';
import { type Depth, route } from '../router/route.ts';
import type { Store } from '../store/store.ts';
import type { HookCall } from './hook-call.ts';

/** A slash command, but not a prompt that opens with an absolute path. */
const COMMAND = /^\s*\/[\w:-]+(?:\s|$)/;

/** The hint for a prompt that the user typed, if it gets one. */
export function ambientHint(call: HookCall, store: Store, text: string): string | undefined {
  if (call.byMusterAgent || call.input.agent_id) return undefined;
  const key = `implemented:${call.input.session_id}`;
  const command = COMMAND.exec(text)?.[0].trim();
  if (command === '/muster:implement') store.notes.set(key, 'ORCHESTRATED' satisfies Depth);
  if (command === '/muster:review') store.notes.delete(key);
  // While the conversation drives a run, what the user says is an answer or a remark to that run.
  if (command || call.drivesRun) return undefined;
  if (!(ambientChoice(store) ?? call.settings.ambient.enabled)) return undefined;

  const implemented = store.notes.get<Depth>(key);
  const routed = route(text, implemented);
  if (routed.depth === 'QUICK') return undefined;
  // A small follow-up does not make a large change small.
  if (routed.intent === 'IMPLEMENT' && implemented !== 'ORCHESTRATED' && implemented !== routed.depth) {
    store.notes.set(key, routed.depth);
  }
  if (routed.intent === 'REVIEW' && implemented) store.notes.delete(key);
  return hintFor(routed);
}
