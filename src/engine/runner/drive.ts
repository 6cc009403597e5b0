import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { activityOf, type Message, unreadFault } from '../activity.ts';
import { beginAttempt, loseAttempt, requeue, returnNotice } from '../attempts.ts';
import type { Engine } from '../engine.ts';
import { thisProcess } from '../owner.ts';
import type { AskStep, DoneStep, SpawnedJob } from '../step.ts';
import { runClaude } from './claude.ts';

export interface DriveOptions {
  concurrency: number;
  timeoutSeconds: number;
  /** Whether an agent's report is void unless it has read its whole brief. */
  mustRead(agent: string): boolean;
  /** Stops the agents and leaves the run resumable. */
  signal: AbortSignal;
  /** Tells the user of a command that runs, or of what the run waits for. */
  announce(text: string): void;
  hear?(job: string, message: Message): void;
  /** Absent where nobody can be asked. `signal` withdraws the question. */
  choose?(step: AskStep, signal: AbortSignal): Promise<string>;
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
): Promise<DoneStep | AskStep | undefined> {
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
      for (const job of step.step === 'spawn' ? step.jobs.slice(0, options.concurrency - agents.size) : []) {
        if (!beginAttempt(engine.store, job.id, thisProcess())) continue;
        const failed = (error: unknown): never => {
          requeue(engine.store, job.id);
          throw error;
        };
        track(agents, attempt(engine, job, options, halt.signal).catch(failed));
      }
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

async function attempt(
  engine: Engine,
  job: SpawnedJob,
  { timeoutSeconds, mustRead, hear }: DriveOptions,
  halted: AbortSignal,
): Promise<void> {
  const { store } = engine;
  const started = engine.job(job.id);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, timeoutSeconds * 1000);
  halted.addEventListener('abort', abort);
  try {
    let next: { prompt: string; resume?: string } = { prompt: job.prompt };
    const messages: Message[] = [];
    for (;;) {
      const reply = await runClaude({
        ...next,
        job,
        cwd: job.cwd ?? engine.run(started.run).home,
        signal: stop.signal,
        hear: hear && ((message) => hear(job.id, message)),
      });
      if (reply.failure === undefined) {
        store.events.log('job.usage', { job: job.id, ...reply.usage }, started.run);
        messages.push(...reply.messages);
        const unread = mustRead(job.agent) ? unreadFault(job.brief, activityOf(messages)) : undefined;
        const receipt = engine.submit(job.id, reply.text, unread);
        if (receipt.status !== 'returned') return;
        next = { prompt: returnNotice(receipt.faults), resume: reply.conversation };
      }
      if (halted.aborted) return requeue(store, job.id);
      if (stop.signal.aborted) return loseAttempt(store, started, `no report within ${timeoutSeconds} seconds`);
      if (reply.failure !== undefined) return loseAttempt(store, started, reply.failure);
    }
  } finally {
    clearTimeout(timer);
    halted.removeEventListener('abort', abort);
  }
}
