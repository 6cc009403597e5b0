import type { Store } from '../store/store.ts';
import { grouped } from './grouped.ts';

export interface ModelUsage {
  model: string;
  jobs: number;
  inputTokens: number;
  outputTokens: number;
  costUsd: number | null;
}

type Spent = Omit<ModelUsage, 'jobs'> & { job: string };

const amount = (value: unknown): number => (typeof value === 'number' ? value : 0);

/** Work whose cost was not reported has a row of its own, so that no sum passes it off as free. */
export function modelUsage(store: Store): ModelUsage[] {
  const spent = new Map<unknown, Spent>();
  for (const { id, data } of store.events.ofTypes(['job.usage'])) {
    const job = store.jobs.get(String(data.job));
    const [inputTokens, outputTokens] = [amount(data.inputTokens), amount(data.outputTokens)];
    if (!job || inputTokens + outputTokens === 0) continue;
    // No tokens are free, so a cost of nothing is one that the client did not know.
    const costUsd = amount(data.costUsd) || null;
    // A subagent's figures are totals so far, and its last ones hold.
    spent.set(data.agentId ?? id, { job: job.id, model: job.model, inputTokens, outputTokens, costUsd });
  }
  return grouped([...spent.values()], ({ model }) => model).flatMap(([model, all]) =>
    grouped(all, ({ costUsd }) => String(costUsd === null)).map(([, group]) => {
      const sum = (key: 'inputTokens' | 'outputTokens' | 'costUsd'): number =>
        group.reduce((total, each) => total + (each[key] ?? 0), 0);
      return {
        model,
        jobs: new Set(group.map(({ job }) => job)).size,
        inputTokens: sum('inputTokens'),
        outputTokens: sum('outputTokens'),
        costUsd: sum('costUsd') || null,
      };
    }),
  );
}
