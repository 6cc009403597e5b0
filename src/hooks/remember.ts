import { noteClient } from '../memory/working-driver.ts';
import { recordWorkingMemory } from '../memory/working-memory.ts';
import type { HookCall } from './hook-call.ts';

/** Records where the work stands. Whatever else the hook has decided holds even if this fails. */
export function remember(call: HookCall): void {
  const { input, location, store } = call;
  if (!location || !store) return;
  try {
    // The client starts its hooks with no shell between.
    noteClient(store, { session: input.session_id, pid: process.ppid });
    recordWorkingMemory(store, location, input.session_id);
  } catch (error) {
    call.failures.push(error);
  }
}
