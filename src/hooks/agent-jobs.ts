import { beginAttempt, loseAttempt, requeue } from '../engine/attempts.ts';
import { sessionOwner } from '../engine/owner.ts';
import { jobNamedIn } from '../engine/step.ts';
import type { Job } from '../store/jobs.ts';
import type { Store } from '../store/store.ts';
import type { HookCall } from './hook-call.ts';
import { type HookInput, type HookOutput, permission, rewrite, textOf } from './protocol.ts';

const NO_REPORT = 'the agent ended with no report';

/** The Agent tool takes a family's name, not a full model id. */
export function familyOf(model: string): string | undefined {
  return /haiku|sonnet|opus|fable/.exec(model)?.[0];
}

function jobOfCall(call: HookCall): Job | undefined {
  const id = jobNamedIn(textOf(call.input.tool_input?.prompt));
  return id ? call.store?.jobs.get(id) : undefined;
}

export function namesJob(call: HookCall): boolean {
  return jobOfCall(call) !== undefined;
}

/** Before an Agent call: marks its job started, and holds it to the job's agent and model. */
export function launchJob(call: HookCall): HookOutput | undefined {
  const { input, store } = call;
  const job = jobOfCall(call);
  if (!job || !store) return undefined;
  if (store.runs.get(job.run)?.status === 'abandoned') return permission('deny', `${job.run} was abandoned.`);
  if (!beginAttempt(store, job.id, sessionOwner(input.session_id), input.tool_use_id)) {
    return permission('deny', `${job.id} has already been started. Muster will say what comes next.`);
  }
  if (!input.agent_id) store.runs.update(job.run, { session: input.session_id });
  const { subagent_type, model } = input.tool_input ?? {};
  const wanted = { subagent_type: job.agent, model: familyOf(job.model) };
  if (subagent_type === wanted.subagent_type && model === wanted.model) return undefined;
  return rewrite(input, wanted);
}

/** After an Agent call. Returns whether the agent has ended, as opposed to having gone to the background. */
export function noteAgentCall(call: HookCall): boolean {
  const { input, store } = call;
  const job = jobOfCall(call);
  if (!job || !store) return false;
  const inBackground = input.tool_response?.status === 'async_launched';
  if (job.state === 'running' && job.launch === (input.tool_use_id ?? null)) {
    if (inBackground) store.jobs.update(job.id, { agentId: textOf(input.tool_response?.agentId) });
    else if (input.is_interrupt) requeue(store, job.id);
    else loseAttempt(store, job, textOf(input.error).slice(0, 200) || NO_REPORT);
  }
  return !inBackground && !input.is_interrupt;
}

/** A background agent has ended. Its report came before this notice, or never will. */
export function noteNotification(store: Store, notice: string): void {
  for (const [, agentId = ''] of notice.matchAll(/<task-notification>\s*<task-id>([^<]+)<\/task-id>/g)) {
    const job = store.jobs.ofAgent(agentId);
    if (job?.state === 'running') loseAttempt(store, job, NO_REPORT);
  }
}

function runningIn(store: Store, session: string): Job[] {
  const jobs = store.runs.drivenBy(session).flatMap(({ id }) => store.jobs.ofRun(id));
  return jobs.filter(({ state, owner }) => state === 'running' && owner === sessionOwner(session));
}

/** When the main model stops, an agent that is not in the background is not running at all. */
export function noteMissingAgents(store: Store, { session_id, background_tasks }: HookInput): void {
  if (!Array.isArray(background_tasks)) return;
  const alive = new Set(
    background_tasks.filter(({ status }) => status === 'running' || status === 'pending').map(({ id }) => id),
  );
  for (const job of runningIn(store, session_id)) {
    if (!alive.has(job.agentId ?? '')) loseAttempt(store, job, NO_REPORT);
  }
}

/** A conversation's agents end with it. */
export function releaseJobs(store: Store, session: string): void {
  for (const job of runningIn(store, session)) requeue(store, job.id);
}
