import { stripVTControlCharacters } from 'node:util';
import { pathsBetween, workingTree } from '../git/snapshot.ts';
import { judgeCommand } from '../guard/judge.ts';
import type { Task } from '../store/tasks.ts';
import { gateState } from '../tasks/outstanding.ts';
import { type GateRun, gateRuns } from '../tasks/recognise-gates.ts';
import { recordGate } from '../tasks/record-gate.ts';
import { ASK_FOR_SCOPE, outsideScope, scopeMatcher } from '../tasks/scope.ts';
import { clip } from '../text/clip.ts';
import { maskSecrets } from '../text/secrets.ts';
import type { HookCall } from './hook-call.ts';
import { type HookInput, textOf } from './protocol.ts';
import { workspaceOf } from './workspace-of.ts';

const ERROR_LINES = 20;

/** From the exit status alone. Undefined where there is none: in the background, or after an interruption. */
function succeeded({
  hook_event_name,
  tool_input,
  tool_response,
  error,
  is_interrupt,
}: HookInput): boolean | undefined {
  if (hook_event_name === 'PostToolUseFailure')
    return !is_interrupt && /^Exit code \d/.test(textOf(error)) ? false : undefined;
  return tool_input?.run_in_background || tool_response?.backgroundTaskId || tool_response?.interrupted
    ? undefined
    : true;
}

function lastErrors({ error }: HookInput): string[] {
  const text = maskSecrets(stripVTControlCharacters(textOf(error).slice(-20_000)));
  return text
    .split('\n')
    .filter((line) => line.trim() !== '')
    .slice(-ERROR_LINES)
    .map((line) => clip(line, 400));
}

/** Records the gates that a Bash command ran, and notices what it changed. Gives what the agent should hear. */
export function afterCommand(call: HookCall): string | undefined {
  const { input, settings } = call;
  const { repo, store } = workspaceOf(call);
  const command = textOf(input.tool_input?.command);
  const tree = workingTree(repo);
  const { invocations } = judgeCommand(command, call.place, settings);
  const runs = settings.hooks.gates === 'off' ? [] : gateRuns(invocations, succeeded(input));
  const notes = store.tasks.change(repo.root, (task) => {
    task.session ??= input.session_id;
    const unseen = settings.hooks.scope === 'off' ? [] : strays(call, task, tree);
    task.lastTree = tree;
    const said = runs.flatMap((run) => noteGate(call, task, run, maskSecrets(clip(command, 200)), tree));
    if (unseen.length > 0) {
      call.log('scope.strayed', { task: task.id, paths: unseen.slice(0, 50) });
      said.push(
        `Files have changed, and ${outsideScope(task, unseen)} If you changed them, undo that. ${ASK_FOR_SCOPE}`,
      );
    }
    const allPass = runs.length > 0 && gateState(task, tree).every(({ state }) => state === 'pass');
    if (
      allPass &&
      tree !== task.startTree &&
      task.criteria.length > 0 &&
      store.notes.set(`reminded:${task.id}`, true)
    ) {
      said.push(`All gates pass. Before you end the task, check its acceptance criteria: ${task.criteria.join('; ')}`);
    }
    return said;
  });
  return notes?.length ? `Muster: ${notes.join('\n')}` : undefined;
}

/** Files outside the scope that changed since the last look, other than by being put back. */
function strays(call: HookCall, task: Task, tree: string): string[] {
  const { repo } = workspaceOf(call);
  const inScope = scopeMatcher(task.scope);
  const changed = pathsBetween(repo, task.lastTree, tree).filter((path) => !inScope(path));
  if (changed.length === 0) return [];
  const sinceStart = new Set(pathsBetween(repo, task.startTree, tree));
  return changed.filter((path) => sinceStart.has(path));
}

function noteGate(call: HookCall, task: Task, { kind, outcome }: GateRun, command: string, tree: string): string[] {
  const errors = outcome === 'pass' ? [] : lastErrors(call.input);
  const { counted, raisedTo } = recordGate(task, kind, { outcome, command, tree, errors });
  call.log('gate', { task: task.id, kind, outcome, counted, command });
  if (task.gates[kind]?.outcome === 'unknown' && call.store?.notes.set(`hidden:${task.id}`, true)) {
    return [
      `This line's exit status does not show how the ${kind} gate went, so it is no pass. Run a gate alone for it to count.`,
    ];
  }
  if (!raisedTo) return [];
  call.log('task.escalated', { task: task.id, gate: kind, to: raisedTo });
  return [
    raisedTo === 'council'
      ? `The ${kind} gate keeps failing on the strongest tier. Stop editing and run \`muster start council --json\` (the user's /muster:council), which diagnoses the task's failures afresh. If its winning proposal fails too, tell the user what you tried.`
      : `The ${kind} gate keeps failing, so the task's tier is now ${raisedTo}. Hand the next attempt, with the errors, to a subagent on that model.`,
  ];
}
