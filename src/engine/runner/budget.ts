import { MusterError } from '../../errors.ts';
import type { Store } from '../../store/store.ts';
import { count } from '../../text/count.ts';
import type { Usage } from './turn.ts';

/** What a whole run may spend, over all the times that it is resumed. */
export interface Budget {
  jobs?: number;
  usd?: number;
}

/** Each limit is a number of jobs, such as "20", or a cost, such as "5usd" or "$5". */
export function parseBudget(limits: readonly string[]): Budget {
  const budget: Budget = {};
  for (const limit of limits) {
    const [, jobs] = /^\s*(\d{1,9})\s*(?:jobs?)?\s*$/i.exec(limit) ?? [];
    const [, before, after] = /^\s*(?:\$(\d*\.?\d+)|(\d*\.?\d+)\s*usd)\s*$/i.exec(limit) ?? [];
    const usd = Number(before ?? after);
    if (Number(jobs) > 0) budget.jobs = Number(jobs);
    else if (usd > 0) budget.usd = usd;
    else
      throw new MusterError(`--budget takes a number of jobs, such as 20, or a cost, such as 2.50usd, not "${limit}".`);
  }
  return budget;
}

/** What the run's agents have reported. Null if none has. */
export function usageOf(store: Store, run: string, job?: string): Usage | null {
  const events = store.events
    .ofRun(run)
    .filter(({ type, data }) => type === 'job.usage' && data.job === (job ?? data.job));
  const sum = (key: keyof Usage): number => events.reduce((total, { data }) => total + (Number(data[key]) || 0), 0);
  return events.length === 0
    ? null
    : { inputTokens: sum('inputTokens'), outputTokens: sum('outputTokens'), costUsd: sum('costUsd') };
}

/** Why the budget does not let this job start, if it does not. A job's second try is not another job. */
export function budgetObjection(store: Store, run: string, job: string, { jobs, usd }: Budget): string | undefined {
  if (usd !== undefined) {
    const cost = usageOf(store, run)?.costUsd ?? 0;
    if (cost >= usd) return `the budget of $${usd} is spent ($${Number(cost.toPrecision(3))})`;
  }
  if (jobs === undefined) return undefined;
  const begun = store.jobs.ofRun(run).filter(({ state, attempt }) => state !== 'pending' || attempt > 1);
  const isRetry = begun.some(({ id }) => id === job);
  return begun.length >= jobs && !isRetry ? `the budget of ${count(jobs, 'job')} is spent` : undefined;
}
