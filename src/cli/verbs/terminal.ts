import { createInterface } from 'node:readline/promises';
import { loadSettledConfig } from '../../config/load.ts';
import { drive } from '../../engine/runner/drive.ts';
import type { DoneStep, Step } from '../../engine/step.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { rulesFor } from '../../hooks/agent-rules.ts';
import { printable } from '../../text/printable.ts';
import type { Call, Verb } from '../call.ts';
import { flagsOf } from '../flags.ts';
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
      const first = call.engine.start(workflow, call.request, { session: null, home: call.repo.root, warn: call.warn });
      const done = first.step === 'done' ? first : await driveWithProgress(call, first.run);
      if (!done) {
        call.warn(`Stopped. Run the same command to resume ${first.run}; finished jobs are kept.`);
        return INTERRUPTED_STATUS;
      }
      if (done.run === null) printWithoutRun(call, workflow.name, done);
      else printRun(call, call.engine.run(done.run), done);
      return done.ok ? 0 : 1;
    },
  };
}

async function driveWithProgress(call: Call, run: string): Promise<DoneStep | undefined> {
  const config = loadSettledConfig(call.repo);
  const { runner } = config;
  const progress = new Progress(process.stderr);
  let asking = false;
  const redraw = (): void => {
    if (!asking) progress.show(call.store.jobs.ofRun(run));
  };
  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort();
  const timer = setInterval(redraw, REDRAW_MS);
  for (const signal of SIGNALS) process.on(signal, interrupt);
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
      async choose(step) {
        asking = true;
        const option = await askPerson(step);
        progress.detach();
        asking = false;
        return option;
      },
    });
  } catch (error) {
    // A command that was running when the signal came ends in an error of its own.
    if (interrupted.signal.aborted) return undefined;
    throw error;
  } finally {
    clearInterval(timer);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    redraw();
  }
}

async function askPerson(step: Extract<Step, { step: 'ask' }>): Promise<string> {
  if (!process.stdin.isTTY) throw new MusterError(`${stepText(step)} Then run this command again, or give --yes.`);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    for (;;) {
      const choices = step.options.join('/') + (step.open ? ', or your own words' : '');
      const typed = (await terminal.question(`${printable(step.question)} [${printable(choices)}] `)).trim();
      const fitting = step.options.filter((option) => typed && option.toLowerCase().startsWith(typed.toLowerCase()));
      if (fitting.length === 1) return fitting[0] as string;
      if (step.open && typed) return typed;
    }
  } finally {
    terminal.close();
  }
}
