import { type Activity, unreadFault } from '../engine/activity.ts';
import { MAX_RETURNS, returnNotice } from '../engine/attempts.ts';
import { briefPath } from '../engine/brief-path.ts';
import { sessionOwner } from '../engine/owner.ts';
import { jobNamedIn } from '../engine/step.ts';
import type { ChangedFile } from '../git/changed-file.ts';
import { diffFiles } from '../git/diff.ts';
import { workingTree } from '../git/snapshot.ts';
import { recordUsage } from '../stats/record-usage.ts';
import type { Job } from '../store/jobs.ts';
import { leaveAdvice } from './advice.ts';
import { CHECKS } from './agent-checks.ts';
import { rulesFor } from './agent-rules.ts';
import type { HookCall } from './hook-call.ts';
import { textOf } from './protocol.ts';
import { readTranscript } from './transcript.ts';
import { workspaceOf } from './workspace-of.ts';

/** What is kept about a subagent between its hooks. */
interface Watch {
  startTree?: string;
  returns?: number;
  /** It has handed its report back, so the text that it stops with is not one. */
  handedBack?: boolean;
}

const keyOf = ({ input }: HookCall): string => `agent:${input.agent_id}`;

export function noteAgentStart(call: HookCall): void {
  const { repo, store } = workspaceOf(call);
  store.notes.set(keyOf(call), { startTree: workingTree(repo) });
}

/** Checks a subagent that wants to end. Gives the reason to send it back, if there is one. */
export function inspectAgent(call: HookCall, reply: string): string | undefined {
  const { store } = workspaceOf(call);
  const watch = store.notes.get<Watch>(keyOf(call)) ?? {};
  const activity = readTranscript(call.input);
  const job = jobOf(call, activity, reply);
  const reason = watch.handedBack
    ? undefined
    : job
      ? takeReport(call, job, reply, activity)
      : applyRules(call, reply, activity, watch);
  if (job && !reason && !call.input.tool_name) recordUsage(store, job, call.input);
  if (reason) store.notes.set(keyOf(call), { ...watch, returns: (watch.returns ?? 0) + 1 });
  else if (call.input.tool_name) store.notes.set(keyOf(call), { handedBack: true });
  else store.notes.delete(keyOf(call));
  return reason;
}

/** The prompt decides, since a report could name any job. */
function jobOf(call: HookCall, activity: Activity | undefined, reply: string): Job | undefined {
  const { store } = workspaceOf(call);
  const stated = textOf(call.input.agent_type).startsWith('muster:')
    ? /"job"\s*:\s*"([^"]+)"/.exec(reply)?.[1]
    : undefined;
  const id = activity?.prompt ? jobNamedIn(activity.prompt) : stated;
  return store.jobs.ofAgent(textOf(call.input.agent_id)) ?? (id ? store.jobs.get(id) : undefined);
}

function takeReport(call: HookCall, job: Job, reply: string, activity: Activity | undefined): string | undefined {
  // Another driver has taken the job over, and this agent's faults must not count against that one's.
  if (job.owner !== null && job.owner !== sessionOwner(call.input.session_id)) return undefined;
  const engine = call.bundle('conductor').engineFor(call);
  const mode = rulesFor(job.agent, call.settings).rules.get('read_code');
  const unread = mode && activity && unreadFault(briefPath(engine.run(job.run), job.id), activity);
  if (unread && mode === 'warn') leaveAdvice(call, [`${job.id} did not read all of its brief.`]);
  const receipt = engine.submit(job.id, reply, mode === 'block' ? unread : undefined);
  return receipt.status === 'returned' ? returnNotice(receipt.faults) : undefined;
}

function applyRules(call: HookCall, reply: string, activity: Activity | undefined, watch: Watch): string | undefined {
  const { repo, store } = workspaceOf(call);
  const agent = textOf(call.input.agent_type);
  const { rules, next } = rulesFor(agent, call.settings);
  let changed: ChangedFile[] | undefined;
  const start = (): string => watch.startTree ?? call.task?.startTree ?? repo.commitOf('HEAD') ?? repo.emptyTree();
  const changes = (): ChangedFile[] => (changed ??= diffFiles(repo, start(), workingTree(repo)));
  const advice: string[] = [];
  const faults: string[] = [];
  for (const [rule, mode] of rules) {
    const fault = CHECKS[rule]({ repo, reply, activity, changes });
    if (!fault) continue;
    call.log('shepherd.judged', { rule, mode, fault });
    if (rule === 'risky_needs_review') {
      const needsReview = { why: fault, since: Date.now() };
      const required =
        mode === 'block' && store.tasks.change(repo.root, (task) => Object.assign(task, { needsReview }));
      advice.push(`A review is ${required ? 'required before the task can end' : 'advised'}: ${fault}.`);
    } else if (mode === 'block' && (watch.returns ?? 0) < MAX_RETURNS) faults.push(fault);
    else advice.push(`Check the work of ${agent} before you rely on it: ${fault}.`);
  }
  if (faults.length > 0)
    return `Muster checked this agent's work against its transcript and the repository, and ${faults.join('; ')}. Put that right, or say why it is right as it is.`;
  leaveAdvice(call, [...advice, ...(next && call.ownTask ? [next] : [])]);
  return undefined;
}
