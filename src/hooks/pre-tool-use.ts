import type { Mode } from '../config/hook-settings.ts';
import { judgeCommand } from '../guard/judge.ts';
import { absolute, physical } from '../guard/paths.ts';
import { gravest, type Ruling } from '../guard/ruling.ts';
import { raisedModel } from '../tasks/record-gate.ts';
import { count } from '../text/count.ts';
import { familyOf, launchJob, namesJob } from './agent-jobs.ts';
import { authorityRuling } from './authority.ts';
import type { HookCall } from './hook-call.ts';
import { isOwnStep } from './own-step.ts';
import { type HookOutput, permission, rewrite, tellModel, textOf } from './protocol.ts';
import { commandWrites, scopeRuling } from './scope-ruling.ts';

const WARN_FROM_ITERATIONS = 3;
const STRENGTH = ['haiku', 'sonnet', 'opus', 'fable'];

export function preToolUse(call: HookCall): HookOutput | undefined {
  const { tool_name, tool_input } = call.input;
  if (tool_name === 'Agent') return namesJob(call) ? launchJob(call) : applyTier(call);
  if (textOf(tool_name).startsWith('mcp__'))
    return enforce(call, [[call.settings.hooks.scope, call.bundle('usher').judgeMcpCall(call)]]);
  if (tool_name !== 'SubagentHandback') return judgeTool(call);
  // In some modes the report comes through this tool, and by SubagentStop it is too late to send it back.
  const faults = call.store && call.bundle('taskmaster').inspectAgent(call, textOf(tool_input?.message));
  return faults ? permission('deny', faults) : undefined;
}

function judgeTool(call: HookCall): HookOutput | undefined {
  const { input, settings, place } = call;
  const { command, file_path, notebook_path } = input.tool_input ?? {};
  const { invocations, ruling } =
    input.tool_name === 'Bash' ? judgeCommand(textOf(command), place, settings) : { invocations: [] };
  const edited = /^(Write|(Multi|Notebook)?Edit)$/.test(textOf(input.tool_name))
    ? textOf(file_path ?? notebook_path)
    : '';
  const rulings: [Mode, Ruling | undefined][] = [[settings.hooks.guard, ruling]];
  const writes = (): string[] =>
    edited ? [physical(absolute(edited, place.cwd, place.windows), place.windows)] : commandWrites(invocations, place);
  const { byMusterAgent } = call;
  let allowed: string | undefined;
  try {
    const task = byMusterAgent ? undefined : call.task;
    if (task) rulings.push([settings.hooks.scope, scopeRuling(task, writes(), place)]);
    rulings.push([settings.hooks.scope, authorityRuling(call, invocations)]);
    if (byMusterAgent) {
      const denied = rulings.some(([mode, each]) => mode === 'block' && each?.decision === 'deny');
      const judged = call.bundle('warden').judgeJob(call, { invocations, writes: writes(), denied });
      rulings.push([settings.hooks.scope, judged.ruling]);
      // An objection that is only a warning, or is switched off, still leaves the choice with the user.
      if (rulings.every(([, each]) => !each)) allowed = judged.allowed;
    } else if (rulings.every(([, each]) => !each) && input.tool_name === 'Bash' && isOwnStep(call, textOf(command))) {
      allowed = 'a step of the run that you started.';
    }
  } catch (error) {
    // The guard's own ruling still stands.
    call.failures.push(error);
  }
  if (allowed) return permission('allow', `Muster: ${allowed}`);
  return enforce(call, rulings) ?? (byMusterAgent ? undefined : tellModel(input, iterationWarning(call)));
}

function enforce(call: HookCall, rulings: [Mode, Ruling | undefined][]): HookOutput | undefined {
  const gravestIn = (wanted: Mode): Ruling | undefined =>
    gravest(rulings.map(([mode, ruling]) => (mode === wanted ? ruling : undefined)));
  const blocked = gravestIn('block');
  const ruling = blocked ?? gravestIn('warn');
  if (!ruling) return undefined;
  call.log('tool.judged', {
    tool: call.input.tool_name,
    rule: ruling.rule,
    decision: blocked ? ruling.decision : 'warn',
  });
  const reason = `Muster (${ruling.rule}): ${ruling.reason.slice(0, 2000)}`;
  return blocked ? permission(ruling.decision, reason) : { ...tellModel(call.input, reason), systemMessage: reason };
}

function iterationWarning(call: HookCall): string | undefined {
  const task = call.settings.hooks.scope === 'off' ? undefined : call.ownTask;
  if (!task) return undefined;
  const left = Math.max(0, task.iterations.allowed - task.iterations.used);
  const key = `iterations:${task.id}`;
  if (left > WARN_FROM_ITERATIONS || call.store?.notes.get(key) === left) return undefined;
  call.store?.notes.set(key, left);
  return `Muster: task ${task.id} has ${count(left, 'iteration')} left. Find the cause before the next edit, or tell the user what blocks you.`;
}

/** Gives the task's next agent the model that its failures have earned, unless it asks for a stronger one. */
function applyTier(call: HookCall): HookOutput | undefined {
  const task = call.ownTask;
  const model = task && raisedModel(task);
  const asked = familyOf(textOf(call.input.tool_input?.model)) ?? '';
  if (!model || call.settings.hooks.gates !== 'block' || STRENGTH.indexOf(asked) >= STRENGTH.indexOf(model))
    return undefined;
  call.log('tier.applied', { task: task.id, model });
  return rewrite(call.input, { model });
}
