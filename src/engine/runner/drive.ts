import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { activityOf, type Message, unreadFault } from '../activity.ts';
import { beginAttempt, loseAttempt, requeue, returnNotice } from '../attempts.ts';
import type { Engine } from '../engine.ts';
import { thisProcess } from '../owner.ts';
import type { DoneStep, SpawnedJob, Step } from '../step.ts';
import { runClaude } from './claude.ts';

export interface DriveOptions {
  concurrency: number;
  timeoutSeconds: number;
  /** Whether an agent's report is void unless it has read its whole brief. */
  mustRead(agent: string): boolean;
  /** Stops the agents and leaves the run resumable. */
  signal: AbortSignal;
  announce(command: string): void;
  choose(step: Extract<Step, { step: 'ask' }>): Promise<string>;
}

/** How often to look again when another process holds the run's open jobs. */
const POLL_MS = 500;

/** The terminal driver: one process per job, and no orchestrating model. Gives nothing if it was interrupted. */
export async function drive(engine: Engine, run: string, options: DriveOptions): Promise<DoneStep | undefined> {
  const halt = new AbortController();
  setMaxListeners(0, halt.signal);
  const interrupt = (): void => halt.abort();
  options.signal.addEventListener('abort', interrupt);
  const working = new Set<Promise<void>>();
  const errors: unknown[] = [];
  try {
    while (!halt.signal.aborted) {
      const step = engine.next(run);
      if (step.step === 'done') return step;
      if (step.step === 'ask') {
        engine.answer(run, await options.choose(step));
        continue;
      }
      if (step.step === 'exec') {
        options.announce(step.what);
        await engine.execute(run);
        continue;
      }
      for (const job of step.step === 'spawn' ? step.jobs.slice(0, options.concurrency - working.size) : []) {
        if (!beginAttempt(engine.store, job.id, thisProcess())) continue;
        const work: Promise<void> = attempt(engine, job, options, halt.signal)
          .catch((error) => {
            errors.push(error);
            halt.abort();
            requeue(engine.store, job.id);
          })
          .finally(() => working.delete(work));
        working.add(work);
      }
      await (working.size > 0 ? Promise.race(working) : sleep(POLL_MS));
    }
  } finally {
    halt.abort();
    options.signal.removeEventListener('abort', interrupt);
    await Promise.allSettled(working);
  }
  if (errors.length > 0) throw errors[0];
  return undefined;
}

async function attempt(
  engine: Engine,
  job: SpawnedJob,
  { timeoutSeconds, mustRead }: DriveOptions,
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
