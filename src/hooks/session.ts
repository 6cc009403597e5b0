import { releaseJobs } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';

export function session({ input, store }: HookCall): undefined {
  if (store && input.hook_event_name === 'SessionEnd') releaseJobs(store, input.session_id);
}
