import type { Store } from '../store/store.ts';
import type { Step } from './step.ts';

/** Once a command has run or a question is answered, the next is news even if it reads the same. */
export function forgetTold(store: Store, run: string): void {
  store.notes.delete(`told:${run}`);
}

/** Notes that a conversation has been shown a step. Returns false if it had been shown all of it before. */
export function markTold(store: Store, session: string, step: Step): boolean {
  return store.transaction(() => {
    if (step.run === null) return true;
    if (store.runs.get(step.run)?.session !== session || (step.step === 'wait' && !step.why)) return false;
    if (step.step === 'done') {
      store.runs.update(step.run, { session: null });
      return true;
    }
    if (step.step !== 'spawn') return store.notes.set(`told:${step.run}`, [session, step]);
    const news = step.jobs.filter(({ id }) => !store.jobs.get(id)?.announced);
    for (const { id } of news) store.jobs.update(id, { announced: 1 });
    return news.length > 0;
  });
}
