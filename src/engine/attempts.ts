import { isSettled, type Job } from '../store/jobs.ts';
import type { Store } from '../store/store.ts';
import type { Checked } from './workflow.ts';

export const MAX_RETURNS = 2;
const MAX_ATTEMPTS = 2;

export type Receipt =
  | { status: 'recorded' }
  /** The same agent should correct the faults. */
  | { status: 'returned'; faults: string[] }
  /** This attempt is over; the job starts again or has failed. */
  | { status: 'lost'; faults: string[] }
  /** The job had ended before this report came. */
  | { status: 'late'; state: Job['state'] };

/** Returns false when another driver got there first. */
export function beginAttempt(store: Store, id: string, owner: string, launch: string | null = null): boolean {
  return store.transaction(() => {
    const job = store.jobs.get(id);
    if (job?.state !== 'pending') return false;
    store.jobs.update(id, { state: 'running', owner, launch, startedAt: Date.now() });
    store.events.log('job.started', { job: id, attempt: job.attempt, model: job.model }, job.run);
    return true;
  });
}

/** Puts a job back in the queue without counting the attempt: an interruption is not the agent's fault. */
export function requeue(store: Store, id: string): void {
  store.transaction(() => {
    const job = store.jobs.get(id);
    if (!job || isSettled(job)) return;
    const cleared = { owner: null, launch: null, agentId: null, report: null, startedAt: null };
    store.jobs.update(id, { ...cleared, state: 'pending', returns: 0, announced: 0 });
  });
}

/** Ends the attempt that `seen` describes. Several hooks may notice one death, and only the first counts. */
export function loseAttempt(store: Store, seen: Job, reason: string): void {
  store.transaction(() => {
    const job = store.jobs.get(seen.id);
    if (!job || isSettled(job) || job.attempt !== seen.attempt) return;
    const again = job.attempt < MAX_ATTEMPTS;
    if (again) {
      requeue(store, job.id);
      store.jobs.update(job.id, { attempt: job.attempt + 1 });
    } else if (job.report === null) {
      store.jobs.update(job.id, { state: 'failed', failure: reason, endedAt: Date.now() });
    } else {
      // The agent died while correcting a report, whose valid part stands as it would after two returns.
      store.jobs.update(job.id, { state: 'done', endedAt: Date.now() });
    }
    store.events.log(
      again ? 'job.restarted' : `job.${store.jobs.get(job.id)?.state}`,
      { job: job.id, reason },
      job.run,
    );
  });
}

/** Records a report or sends it back, in one transaction. After two returns, what is valid is kept. */
export function receive(store: Store, id: string, { faults, report }: Checked<unknown>): Receipt {
  return store.transaction(() => {
    const job = store.jobs.get(id);
    if (!job || isSettled(job)) return { status: 'late', state: job?.state ?? 'failed' };
    const valid = report === undefined ? job.report : JSON.stringify(report);
    if (faults.length > 0 && job.returns < MAX_RETURNS) {
      store.jobs.update(id, { returns: job.returns + 1, report: valid });
      store.events.log('job.returned', { job: id, faults }, job.run);
      return { status: 'returned', faults };
    }
    if (valid === null) {
      loseAttempt(store, job, `no valid report: ${faults[0]}`);
      return { status: 'lost', faults };
    }
    store.jobs.update(id, { state: 'done', report: valid, endedAt: Date.now() });
    store.events.log('job.done', { job: id, faults }, job.run);
    return { status: 'recorded' };
  });
}

const MOST_FAULTS = 20;

/** What an agent is told when its report is sent back. */
export function returnNotice(faults: string[]): string {
  const lines = faults.slice(0, MOST_FAULTS).map((fault) => `- ${fault.slice(0, 440)}`);
  if (faults.length > MOST_FAULTS) lines.push(`- and ${faults.length - MOST_FAULTS} more of these kinds`);
  return `Muster did not accept the report:\n${lines.join('\n')}\nCorrect this, then send the whole JSON report again.`;
}
