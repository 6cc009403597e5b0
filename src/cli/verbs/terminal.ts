import { createInterface } from 'node:readline/promises';
import { loadSettledConfig } from '../../config/load.ts';
import { driverKey, thisProcess } from '../../engine/owner.ts';
import { drive } from '../../engine/runner/drive.ts';
import type { AskStep } from '../../engine/step.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { rulesFor } from '../../hooks/agent-rules.ts';
import { printable } from '../../text/printable.ts';
import { requireTmux } from '../../tmux/tmux.ts';
import type { Call, Verb } from '../call.ts';
import { flagsOf } from '../flags.ts';
import { GoalPanes } from '../goal-panes.ts';
import { Progress } from '../progress.ts';
import { stepText } from '../step-text.ts';
import { formatOf, printRun, printWithoutRun } from './show.ts';

const INTERRUPTED_STATUS = 130;
const REDRAW_MS = 250;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** `muster review` and its kin: the runtime starts the agents itself. */
export function terminalVerb(workflow: Workflow): Verb {
  return {
    name: workflow.name,
    words: workflow.words,
    description: workflow.description,
    flags: flagsOf(workflow),
    async run(call) {
      // Refused now, not after the agents have been paid for.
      formatOf(call);
      if (call.request.flags.tmux) requireTmux();
      const first = call.engine.start(workflow, call.request, { session: null, home: call.repo.root, warn: call.warn });
      if (first.step !== 'done') return driveAndPrint(call, first.run);
      if (first.run === null) printWithoutRun(call, workflow.name, first);
      else printRun(call, call.engine.run(first.run), first);
      return first.ok ? 0 : 1;
    },
  };
}

/** Drives a run to its end, and gives the exit status. */
export async function driveAndPrint(call: Call, run: string): Promise<number> {
  const last = await driveWithProgress(call, run);
  if (!last) {
    call.warn(`Stopped. Run the same command to resume ${run}; finished jobs are kept.`);
    return INTERRUPTED_STATUS;
  }
  if (last.step === 'ask') throw new MusterError(`${stepText(last)} Then run this command again, or give --yes.`);
  printRun(call, call.engine.run(run), last);
  return last.ok ? 0 : 1;
}

async function driveWithProgress(call: Call, run: string): ReturnType<typeof drive> {
  const config = loadSettledConfig(call.repo);
  const { runner } = config;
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
  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort();
  const timer = setInterval(redraw, REDRAW_MS);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  call.store.notes.set(driverKey(run), thisProcess());
  try {
    return await drive(call.engine, run, {
      concurrency: runner.concurrency,
      timeoutSeconds: runner.timeout_seconds,
      mustRead: (agent) => rulesFor(agent, config).rules.get('read_code') === 'block',
      signal: interrupted.signal,
      announce(command) {
        redraw();
        call.warn(`  ${command}`);
        progress.detach();
      },
      hear: panes?.hear.bind(panes),
      choose: process.stdin.isTTY ? choose : undefined,
    });
  } catch (error) {
    // A command that was running when the signal came ends in an error of its own.
    if (interrupted.signal.aborted) return undefined;
    throw error;
  } finally {
    clearInterval(timer);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    redraw();
    panes?.close();
  }
}

async function askPerson(step: AskStep, signal: AbortSignal): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Readline would take Ctrl-C for itself, and leave the agents running.
  terminal.on('SIGINT', () => process.emit('SIGINT', 'SIGINT'));
  try {
    for (;;) {
      const choices = step.options.join('/') + (step.open ? ', or your own words' : '');
      const typed = (
        await terminal.question(`${printable(step.question)} [${printable(choices)}] `, { signal })
      ).trim();
      const fitting = step.options.filter((option) => typed && option.toLowerCase().startsWith(typed.toLowerCase()));
      if (fitting.length === 1) return fitting[0] as string;
      if (step.open && typed) return typed;
    }
  } finally {
    terminal.close();
  }
}
