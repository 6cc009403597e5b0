import { workingTree } from '../git/snapshot.ts';
import type { Task } from '../store/tasks.ts';
import { saveCheckpoint } from '../tasks/checkpoint.ts';
import { againstCompletion } from '../tasks/completion.ts';
import { awaitsUser, claimsCompletion } from '../tasks/giving-up.ts';
import { endTask } from '../tasks/lifecycle.ts';
import { outstanding } from '../tasks/outstanding.ts';
import type { HookCall } from './hook-call.ts';
import { hold, isWaitingOnAgents } from './patience.ts';
import { type HookOutput, textOf } from './protocol.ts';
import { workspaceOf } from './workspace-of.ts';

export function leftToDo(call: HookCall, task: Task): string[] {
  const { repo, store } = workspaceOf(call);
  return outstanding(store, task, workingTree(repo));
}

/** Holds the agent to its task's gates. Evidence ends a task, not a phrase. */
export function stopTask(call: HookCall, task: Task): HookOutput | undefined {
  const workspace = workspaceOf(call);
  const { repo, store } = workspace;
  const message = textOf(call.input.last_assistant_message);
  const tree = workingTree(repo);
  const claimed = claimsCompletion(message);
  const left = (claimed ? againstCompletion : outstanding)(store, task, tree);

  const fair = !claimed && (isWaitingOnAgents(call) || awaitsUser(message));
  const output = left.length === 0 || fair ? undefined : sendBackOrRelease(call, task, left);
  if (output?.decision) return output;
  saveCheckpoint(workspace, 'stop', tree);
  if (!claimed || left.length > 0) return output;
  endTask(store, repo.root, 'done');
  return { systemMessage: `Muster: task ${task.id} is done. Its gates pass on the present files.` };
}

function sendBackOrRelease(call: HookCall, task: Task, left: string[]): HookOutput | undefined {
  const unfinished = `Task ${task.id}, "${task.title}", is not done. ${left.join(' ')}`;
  if (task.iterations.used >= task.iterations.allowed) {
    return {
      systemMessage: `Muster let the agent stop, because all ${task.iterations.allowed} iterations are used. ${unfinished}`,
    };
  }
  const reason = `Muster: ${unfinished}\nGo on. If something that you cannot change blocks you, run \`muster task end --status blocked\` and say what.`;
  return hold(call, { by: 'stop', mode: call.settings.hooks.stop, remaining: left.length, reason, unfinished });
}
