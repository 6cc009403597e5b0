import { isSettled } from '../../store/jobs.ts';
import { activityOf, type Message, unreadFault } from '../activity.ts';
import { loseAttempt, requeue, returnNotice } from '../attempts.ts';
import type { Engine } from '../engine.ts';
import type { SpawnedJob } from '../step.ts';
import { runClaude } from './claude.ts';
import { runOtherCli } from './other-cli.ts';
import type { Turn } from './turn.ts';

/** How agents are started. */
export interface Runners {
  concurrency: number;
  timeoutSeconds: number;
  /** Whether an agent's report is void unless it has read its whole brief. */
  mustRead(agent: string): boolean;
  /** The argument array that runs an agent. Empty for Claude Code. */
  commandFor(agent: string): readonly string[];
}

export interface AttemptOptions extends Runners {
  hear?(job: string, message: Message): void;
  /** Is given each reply from which a report, or a part of one, was stored. */
  onReport?(job: string, reply: string): void;
}

/** One attempt that has begun: the agent runs, and its report is sent back until it is taken or lost. */
export async function attempt(
  engine: Engine,
  job: SpawnedJob,
  options: AttemptOptions,
  halted: AbortSignal,
): Promise<void> {
  const { store } = engine;
  const { timeoutSeconds, mustRead, hear } = options;
  const started = engine.job(job.id);
  const command = options.commandFor(job.agent);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, timeoutSeconds * 1000);
  halted.addEventListener('abort', abort);
  try {
    const turn: Turn = {
      job,
      cwd: job.cwd ?? engine.run(started.run).home,
      signal: stop.signal,
      hear: hear && ((message) => hear(job.id, message)),
    };
    const messages: Message[] = [];
    for (;;) {
      const reply = await (command.length > 0 ? runOtherCli(turn, command) : runClaude(turn));
      if (reply.usage) store.events.log('job.usage', { job: job.id, ...reply.usage }, started.run);
      if (reply.failure === undefined) {
        messages.push(...(reply.messages ?? []));
        const unread = reply.messages && mustRead(job.agent) ? unreadFault(job.brief, activityOf(messages)) : undefined;
        const before = engine.job(job.id).report;
        const receipt = engine.submit(job.id, reply.text, unread);
        const { report } = engine.job(job.id);
        if (report !== null && report !== before) options.onReport?.(job.id, reply.text);
        if (receipt.status !== 'returned') return;
        turn.returned = { reply, notice: returnNotice(receipt.faults) };
      }
      if (halted.aborted) return requeue(store, job.id);
      if (stop.signal.aborted) return loseAttempt(store, started, `no report within ${timeoutSeconds} seconds`);
      if (reply.failure !== undefined) return loseAttempt(store, started, reply.failure);
    }
  } catch (error) {
    requeue(store, job.id);
    throw error;
  } finally {
    clearTimeout(timer);
    halted.removeEventListener('abort', abort);
  }
}

/** Fails a job that will get no further attempt. */
export function giveUp(engine: Engine, id: string, reason: string): void {
  for (let job = engine.job(id); !isSettled(job); job = engine.job(id)) loseAttempt(engine.store, job, reason);
}
