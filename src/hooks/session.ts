import { refreshInstallRecord } from '../git/install-record.ts';
import { releaseJobs } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';

export function session(call: HookCall): undefined {
  const { input, location } = call;
  if (location && input.hook_event_name === 'SessionStart') refreshInstallRecord(location);
  // A conversation that crashed had no end, and its agents are gone when it is resumed.
  const agentsGone = input.hook_event_name === 'SessionEnd' || input.source === 'resume';
  if (agentsGone && call.store) releaseJobs(call.store, input.session_id);
}
