import type { Store } from '../../../store/store.ts';

/** Makes a person the task's engineer, from its next round. */
export function takeOverTask(store: Store, run: string, task: string): void {
  store.notes.set(`taken:${run}.${task}`, true);
}

export function isTakenOver(store: Store, run: string, task: string): boolean {
  return store.notes.get(`taken:${run}.${task}`) === true;
}
