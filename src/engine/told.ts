import type { Store } from '../store/store.ts';
import type { Step } from './step.ts';

const keyOf = (run: string): string => `told:${run}`;

/** The question of the run that this conversation has been given, and that is still open. */
export function questionTold(store: Store, session: string, run: string): string | undefined {
  const [told, step] = store.notes.get<[string, Step]>(keyOf(run)) ?? [];
  return told === session && step?.step === 'ask' ? step.question : undefined;
}

/** Once a command has run or a question is answered, the next is news even if it reads the same. */
export function forgetTold(store: Store, run: string): void {
  store.notes.delete(keyOf(run));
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
    if (step.step !== 'spawn') return store.notes.set(keyOf(step.run), [session, step]);
    const news = step.jobs.filter(({ id }) => !store.jobs.get(id)?.announced);
    for (const { id } of news) store.jobs.update(id, { announced: 1 });
    return news.length > 0;
  });
}
