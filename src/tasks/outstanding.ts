import type { Store } from '../store/store.ts';
import type { Task } from '../store/tasks.ts';

export function gateState(
  { gates }: Task,
  tree: string,
): { kind: string; state: string; command: string; errors: string[] }[] {
  return Object.entries(gates).map(([kind, { outcome, tree: ranOn, command, errors }]) => ({
    kind,
    state: outcome === 'pass' && ranOn !== tree ? 'stale' : outcome,
    command,
    errors,
  }));
}

/** The review that the task still needs, as a sentence. */
export function reviewOwed(store: Store, { needsReview, worktree }: Task): string | undefined {
  if (!needsReview || store.reviews.completedSince(worktree, needsReview.since)) return undefined;
  return `A review is required, because ${needsReview.why}. Run /muster:review.`;
}

/** What keeps a task from being done, with the working tree as given: one sentence each. */
export function outstanding(store: Store, task: Task, tree: string): string[] {
  const gates = gateState(task, tree).flatMap(({ kind, state, command }) => {
    if (state === 'fail') return [`The ${kind} gate fails: \`${command}\`.`];
    if (state === 'stale') return [`The ${kind} gate has not run since the last edit: \`${command}\`.`];
    if (state === 'could-not-run') return [`The ${kind} gate (\`${command}\`) could not run.`];
    return state === 'unknown'
      ? [`The ${kind} gate's exit status was hidden in \`${command}\`. Run it alone, with no pipe.`]
      : [];
  });
  const review = reviewOwed(store, task);
  return review ? [...gates, review] : gates;
}
