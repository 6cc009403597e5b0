import { loadSettledConfig } from '../config/load.ts';
import { driverKey, thisProcess } from '../engine/owner.ts';
import { type Budget, parseBudget } from '../engine/runner/budget.ts';
import { type DriveOptions, drive } from '../engine/runner/drive.ts';
import type { AskStep, DoneStep, Step } from '../engine/step.ts';
import type { Flag } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { count } from '../text/count.ts';
import { postFailed } from '../workflows/review/one-review.ts';
import { askPerson } from './ask-person.ts';
import type { Call } from './call.ts';
import { GoalPanes } from './goal-panes.ts';
import { INTERRUPTED_STATUS, interruptible } from './interruptible.ts';
import { checkOutputFlags, formatOf } from './output-flags.ts';
import { printRun, printWithoutRun } from './print-run.ts';
import { Progress, REDRAW_MS } from './progress.ts';
import { namesOtherCli, runnersOf } from './runners.ts';
import { stepText } from './step-text.ts';

const BUDGET_STATUS = 3;

export const BUDGET_FLAGS: Flag[] = [
  { usage: '--budget <limit>', help: 'start no agent past a number of jobs (20) or a cost (5usd)', repeatable: true },
  { usage: '--conclude', help: 'fail the jobs that --budget leaves, or all that are left, and write the report' },
];

/** Refuses a slip in the flags before a run exists. */
export function checkDriveFlags(call: Call): void {
  checkOutputFlags(call);
  if (budgetOf(call)?.usd !== undefined && namesOtherCli(loadSettledConfig(call.repo))) {
    throw new MusterError('The CLI in [runner.commands] reports no cost, so give --budget a number of jobs.');
  }
}

function budgetOf(call: Call): Budget | undefined {
  return call.list('budget').length > 0 ? parseBudget(call.list('budget')) : undefined;
}

/** Takes a run from this step to its end, and gives the exit status. */
export async function finishAndPrint(call: Call, workflow: string, step: Step): Promise<number> {
  return step.step === 'done' ? printDone(call, workflow, step) : driveAndPrint(call, step.run);
}

export async function driveAndPrint(call: Call, run: string): Promise<number> {
  const last = await driveWithProgress(call, run);
  if (!last) return interrupted(call, run);
  if (last.step === 'done') return printDone(call, call.engine.run(run).workflow, last);
  const jobs = call.store.jobs.ofRun(run);
  const left = jobs.filter(({ state }) => state === 'pending').map(({ id }) => id);
  const summary = `${run} stopped with ${count(left.length, 'job')} waiting: ${last.why}. Finished jobs are kept. Run it again with a larger --budget to go on, or with --conclude for a report of what was done.`;
  if (formatOf(call) === 'json') {
    const facts = { run, workflow: call.engine.run(run).workflow, status: 'running', verdict: null };
    call.write(JSON.stringify({ ...facts, stopped: 'budget', pending: left, summary }));
  }
  call.warn(summary);
  return BUDGET_STATUS;
}

export function interrupted(call: Call, run: string): number {
  call.warn(`Stopped. Run the same command to resume ${run}; finished jobs are kept.`);
  return INTERRUPTED_STATUS;
}

function printDone(call: Call, workflow: string, done: DoneStep): number {
  if (done.run === null) return printWithoutRun(call, workflow, done) ?? Number(!done.ok);
  const asked = printRun(call, call.engine.run(done.run), done);
  // No level excuses a post that did not arrive.
  return asked === undefined ? Number(!done.ok) : asked || Number(postFailed(call.store, done.run));
}

/** Gives nothing if it was interrupted. */
export async function driveWithProgress(
  call: Call,
  run: string,
  more: Partial<DriveOptions> = {},
): Promise<Exclude<Awaited<ReturnType<typeof drive>>, AskStep>> {
  const runners = runnersOf(loadSettledConfig(call.repo), call.repo);
  const progress = new Progress(process.stderr);
  const panes = call.request.flags.tmux ? new GoalPanes(call.store, call.engine.run(run), call.warn) : undefined;
  let asking = false;
  const redraw = (): void => {
    panes?.update();
    if (!asking) progress.show(call.store.jobs.ofRun(run));
  };
  const choose = async (step: AskStep, withdrawn: AbortSignal): Promise<string> => {
    asking = true;
    try {
      return await askPerson(step, withdrawn);
    } finally {
      progress.detach();
      asking = false;
    }
  };
  const options = {
    ...runners,
    budget: budgetOf(call),
    conclude: call.request.flags.conclude === true,
    announce(command: string): void {
      redraw();
      call.warn(`  ${command}`);
      progress.detach();
    },
    hear: panes?.hear.bind(panes),
    choose: process.stdin.isTTY ? choose : undefined,
    ...more,
  };
  const timer = setInterval(redraw, REDRAW_MS);
  try {
    call.store.notes.set(driverKey(run), thisProcess());
    const last = await interruptible((signal) => drive(call.engine, run, { ...options, signal }));
    if (last?.step === 'ask') throw new MusterError(`${stepText(last)} Then run this command again, or give --yes.`);
    return last;
  } finally {
    clearInterval(timer);
    redraw();
    panes?.close();
  }
}
