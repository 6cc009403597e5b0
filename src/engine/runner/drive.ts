import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { beginAttempt } from '../attempts.ts';
import type { Engine } from '../engine.ts';
import { thisProcess } from '../owner.ts';
import type { AskStep, DoneStep } from '../step.ts';
import { type AttemptOptions, attempt, giveUp } from './attempt.ts';
import { type Budget, budgetObjection } from './budget.ts';

export interface DriveOptions extends AttemptOptions {
  budget?: Budget;
  /** Fails the jobs that the budget does not allow, or without one all, so that the run ends with what it has. */
  conclude?: boolean;
  /** Stops before any job of this phase starts. */
  beforePhase?: string;
  /** Stops the agents and leaves the run resumable. */
  signal: AbortSignal;
  /** Tells the user of a command that runs, or of what the run waits for. */
  announce(text: string): void;
  /** Absent where nobody can be asked. `signal` withdraws the question. */
  choose?(step: AskStep, signal: AbortSignal): Promise<string>;
}

/** The run is unfinished and resumable, and nothing of it is running. */
export interface Stopped {
  step: 'stopped';
  why: string;
}

/** How often to look again, since another process may report, answer, pause or abandon. */
const POLL_MS = 500;

/**
 * The terminal driver: one process per job, and no orchestrating model. Agents, a command and a question go on side by
 * side. Gives the last step, which is a question if nobody can be asked it, or nothing if it was interrupted.
 */
export async function drive(
  engine: Engine,
  run: string,
  options: DriveOptions,
): Promise<DoneStep | AskStep | Stopped | undefined> {
  const halt = new AbortController();
  setMaxListeners(0, halt.signal);
  const interrupt = (): void => halt.abort();
  options.signal.addEventListener('abort', interrupt);
  const agents = new Set<Promise<void>>();
  const commands = new Set<Promise<void>>();
  const questions = new Set<Promise<void>>();
  const errors: unknown[] = [];
  const track = (group: Set<Promise<void>>, work: Promise<void>): void => {
    const tracked: Promise<void> = work
      .catch((error) => {
        errors.push(error);
        halt.abort();
      })
      .finally(() => group.delete(tracked));
    group.add(tracked);
  };
  const objectionTo = (job: string): string | undefined => {
    if (options.budget) return budgetObjection(engine.store, run, job, options.budget);
    return options.conclude ? 'the run was concluded' : undefined;
  };
  let asked: { question: string; withdraw: AbortController } | undefined;
  let told: string | undefined;
  try {
    while (!halt.signal.aborted) {
      const seen = engine.store.foreignVersion();
      const step = engine.next(run);
      if (step.step === 'done') return step;
      if (step.step === 'exec' && commands.size === 0) {
        options.announce(step.what);
        track(commands, engine.execute(run));
        continue;
      }
      if (step.step === 'spawn' && step.phase === options.beforePhase) return { step: 'stopped', why: step.phase };
      let objection: string | undefined;
      for (const job of step.step === 'spawn' ? step.jobs : []) {
        const spent = objectionTo(job.id);
        if (spent && options.conclude) giveUp(engine, job.id, `not started: ${spent}`);
        else if (spent) objection = spent;
        else if (agents.size < options.concurrency && beginAttempt(engine.store, job.id, thisProcess())) {
          track(agents, attempt(engine, job, options, halt.signal));
        }
      }
      if (objection && agents.size + commands.size === 0) return { step: 'stopped', why: objection };
      // Starting agents may leave a command or a question as the next step.
      if (step.step === 'spawn' && step.jobs.every(({ id }) => engine.job(id).state !== 'pending')) continue;
      if (step.step === 'wait' && step.why && step.why !== told) options.announce(step.why);
      if (step.step === 'wait') told = step.why;
      if (asked && (step.step === 'wait' || (step.step === 'ask' && step.question !== asked.question))) {
        asked.withdraw.abort();
        asked = undefined;
      }
      if (step.step === 'ask' && !options.choose && agents.size + commands.size === 0) return step;
      if (step.step === 'ask' && options.choose && !asked) {
        const withdraw = new AbortController();
        asked = { question: step.question, withdraw };
        const answered = options.choose(step, withdraw.signal).then((option) => {
          asked = undefined;
          engine.answer(run, option, step.question);
        });
        track(
          questions,
          answered.catch((error) => (withdraw.signal.aborted ? undefined : Promise.reject(error))),
        );
      }
      const own = [...agents, ...commands, ...questions];
      let ended = false;
      const anyEnded = Promise.race(own).then(() => {
        ended = true;
      });
      // A process that dies writes nothing, so with no work of our own we look again anyway.
      do await Promise.race([anyEnded, sleep(POLL_MS)]);
      while (!ended && own.length > 0 && !halt.signal.aborted && engine.store.foreignVersion() === seen);
    }
  } finally {
    halt.abort();
    asked?.withdraw.abort();
    options.signal.removeEventListener('abort', interrupt);
    await Promise.allSettled([...agents, ...commands, ...questions]);
  }
  if (errors.length > 0) throw errors[0];
  return undefined;
}
