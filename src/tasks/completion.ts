import type { Store } from '../store/store.ts';
import type { Task } from '../store/tasks.ts';
import { outstanding } from './outstanding.ts';

const NO_EVIDENCE = "No gate has run, so nothing shows that the task is done. Run the project's tests.";

/** Why an agent's claim to have finished does not hold: one sentence each. */
export function againstCompletion(store: Store, task: Task, tree: string): string[] {
  return [...outstanding(store, task, tree), ...(Object.keys(task.gates).length === 0 ? [NO_EVIDENCE] : [])];
}
