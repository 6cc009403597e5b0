import { resolve } from 'node:path';
import { parseSlashCommand } from '../cli/flags.ts';
import { Engine } from '../engine/engine.ts';
import type { Step } from '../engine/step.ts';
import { markTold } from '../engine/told.ts';
import { isMusterError, MusterError } from '../errors.ts';
import { Repository } from '../git/repository.ts';
import { sqliteReady } from '../store/sqlite.ts';
import { Store } from '../store/store.ts';
import { WORKFLOWS } from '../workflows/catalog.ts';
import type { HookCall } from './hook-call.ts';
import { hold } from './patience.ts';
import { presentStep } from './present-step.ts';
import { type HookOutput, sendBack, tellModel, textOf } from './protocol.ts';
import { workspaceOf } from './workspace-of.ts';

const GOAL_VERB = /^((status|pause|resume|abort)( r\d+)?|take (task-)?\d+)$/;

export function engineFor(call: HookCall): Engine {
  return new Engine(workspaceOf(call), WORKFLOWS);
}

/** Starts the run of a slash command, so that the main model's first act is to start agents. */
export function startCommand(call: HookCall): HookOutput | undefined {
  const { input } = call;
  const workflow = WORKFLOWS.find(({ name }) => input.command_name === `muster:${name}`);
  const verb = workflow?.name === 'goal' && GOAL_VERB.exec(textOf(input.command_args).trim())?.[0];
  if (verb) {
    const then = "If it prints a step, follow each step's instruction. Otherwise tell the user what it says.";
    return tellModel(input, `Muster: start no goal. Run \`muster goal ${verb} --json\`. ${then}`);
  }
  // Without SQLite, the command's own text has the model start the run through the CLI, which compiles it.
  if (!workflow || !sqliteReady()) return undefined;
  const warnings: string[] = [];
  try {
    const request = parseSlashCommand(workflow, textOf(input.command_args), input.cwd);
    const repo = Repository.open(resolve(input.cwd, textOf(request.flags.path)));
    if (repo.commonDir !== call.location?.commonDir) {
      throw new MusterError(
        `${repo.root} is another repository. Open Claude Code there, or run \`muster ${workflow.name} --path\` in a terminal.`,
      );
    }
    const store = call.store ?? Store.open(repo.commonDir);
    const starter = { session: input.session_id, home: input.cwd, warn: (message: string) => warnings.push(message) };
    const { text, shown } = presentStep(new Engine({ repo, store }, WORKFLOWS).start(workflow, request, starter));
    markTold(store, input.session_id, shown);
    if (shown.run) store.notes.set(`commanded:${shown.run}`, input.session_id);
    return { ...tellModel(input, text), systemMessage: warnings.join('\n') || undefined };
  } catch (error) {
    if (!isMusterError(error)) throw error;
    return tellModel(input, `Muster could not start. Tell the user this, and do nothing more: ${error.message}`);
  }
}

function stepsOf(call: HookCall): Step[] {
  const engine = engineFor(call);
  return engine.store.runs.drivenBy(call.input.session_id).map(({ id }) => engine.next(id));
}

/** After an agent has ended: the next step, if the main model has not had it yet. */
export function handOver(call: HookCall): string | undefined {
  for (const step of stepsOf(call)) {
    const { text, shown } = presentStep(step);
    if (markTold(workspaceOf(call).store, call.input.session_id, shown)) return text;
  }
  return undefined;
}

function isOwed(step: Step): step is Extract<Step, { step: 'spawn' | 'exec' }> {
  return step.step === 'spawn' || step.step === 'exec';
}

/** Sends the main model back while a step awaits it. Waiting for agents or for the user is a fair stop. */
export function holdAtStop(call: HookCall): HookOutput | undefined {
  const { store } = workspaceOf(call);
  for (const step of stepsOf(call)) {
    const { text, shown } = presentStep(step);
    // A step that is new at a stop may follow an interruption by the user.
    const reason = isOwed(step)
      ? `${text}\nIf the user has called this off, run \`muster abandon ${step.run}\` instead.`
      : text;
    if (markTold(store, call.input.session_id, shown)) return sendBack(reason);
    if (!isOwed(step)) continue;
    const output = hold(call, {
      by: 'run',
      mode: call.settings.hooks.stop,
      remaining: store.jobs
        .ofRun(step.run)
        .reduce((sum, job) => sum - job.attempt - Number(job.state !== 'pending'), 0),
      reason,
      unfinished: `${step.run} is unfinished, because its next step was not taken. Run its command again to resume it.`,
    });
    if (!output?.decision) store.runs.update(step.run, { session: null });
    return output;
  }
  return undefined;
}
