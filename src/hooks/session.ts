import { refreshInstallRecord } from '../git/install-record.ts';
import { digest } from '../memory/digest.ts';
import { noteClient } from '../memory/working-driver.ts';
import { workingMemory } from '../memory/working-memory.ts';
import { releaseJobs } from './agent-jobs.ts';
import type { HookCall } from './hook-call.ts';
import { type HookOutput, tellModel } from './protocol.ts';
import { remember } from './remember.ts';

export function session(call: HookCall): HookOutput | undefined {
  const { input, location } = call;
  const { hook_event_name: event, session_id: id } = input;
  if (location && event === 'SessionStart') refreshInstallRecord(location);
  const { store } = call;
  if (!location || !store) return undefined;
  // A conversation that crashed had no end, and its agents are gone when it is resumed.
  if (event === 'SessionEnd' || input.source === 'resume') releaseJobs(store, id);
  // An agent has its brief, and no business with the rest of the work.
  if (process.env.MUSTER_JOB || input.agent_id) return undefined;
  if (event === 'PreCompact') remember(call);
  else noteClient(store, { session: id, pid: event === 'SessionEnd' ? null : process.ppid });
  const memory = event === 'SessionStart' ? workingMemory(store, location, id) : null;
  return memory ? tellModel(input, digest(memory)) : undefined;
}
