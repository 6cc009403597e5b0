import { sessionOwner } from '../engine/owner.ts';
import { jobNamedIn } from '../engine/step.ts';
import type { Job } from '../store/jobs.ts';
import { pause } from '../store/pause.ts';
import type { Store } from '../store/store.ts';
import type { HookCall } from './hook-call.ts';
import type { HookInput } from './protocol.ts';
import { readTranscript } from './transcript.ts';

/** The client writes a transcript a moment after the fact, and a quick agent's first call can come before it. */
const TRANSCRIPT_LOOKS = 20;
const PAUSE_MS = 50;

/** The job whose agent makes this tool call, for as long as the job and its run go on. */
export function callingJob({ input, store }: HookCall): Job | undefined {
  if (!store) return undefined;
  const named = process.env.MUSTER_JOB;
  const job = named ? store.jobs.get(named) : (store.jobs.ofAgent(input.agent_id ?? '') ?? recognise(store, input));
  return job?.state === 'running' && store.runs.get(job.run)?.status === 'running' ? job : undefined;
}

/** The host tells a foreground agent's id only when it ends, so an editing one is known by its prompt. */
function recognise(store: Store, input: HookInput): Job | undefined {
  const { agent_id, agent_type, session_id } = input;
  const candidates = (): Job[] =>
    store.jobs.unmatchedEditors(sessionOwner(session_id)).filter(({ agent }) => agent === agent_type);
  if (!agent_id || candidates().length === 0) return undefined;
  let prompt = readTranscript(input)?.prompt;
  for (let look = 1; !prompt && look < TRANSCRIPT_LOOKS; look++) {
    pause(PAUSE_MS);
    prompt = readTranscript(input)?.prompt;
  }
  const named = jobNamedIn(prompt ?? '');
  return store.transaction(() => {
    const job = candidates().find(({ id }) => id === named);
    if (job) store.jobs.update(job.id, { agentId: agent_id });
    // Another call of the same agent may have got here first.
    return store.jobs.ofAgent(agent_id);
  });
}
