import type { Flow } from '../../engine/flow.ts';
import { runOwner } from '../../engine/owner.ts';
import { startTask } from '../../tasks/lifecycle.ts';
import { scopeMatcher } from '../../tasks/scope.ts';
import { listSome } from '../../text/count.ts';
import type { Implementing } from './implementing.ts';

/** A task's scope cannot say "new tests". These let them through, and each job's own scope is exact. */
const TEST_GLOBS = [
  '**/*{test,Test,spec,Spec,.cy.,IT.}*',
  '**/{*test*,*Test*,spec,e2e,cypress,__mocks__,__snapshots__}/**',
];

/** Opens a task with the plan's scope, or works under the user's own. False if that one keeps planned files out. */
export function openTask({ flow, config, plan, options, books }: Implementing): boolean {
  const { repo, store, run } = flow;
  const { id, outside } = flow.atomically('task', () => {
    const task =
      store.tasks.openIn(repo.root) ??
      startTask(flow, {
        title: plan.title,
        scope: [...books.scope, ...TEST_GLOBS],
        criteria: plan.criteria,
        eco: options.eco,
        session: runOwner(run.id),
        iterations: config.task.iterations,
      });
    const inScope = scopeMatcher(task.scope);
    return { id: task.id, outside: books.scope.filter((path) => !inScope(path)) };
  });
  if (outside.length === 0) return true;
  const question = `The plan changes ${listSome(outside, 20)}, outside the scope of your task ${id}. Add that to its scope?`;
  if (flow.ask('task-scope', question, ['yes', 'no']) === 'no') return false;
  widenTask(flow, 'task-widened', outside);
  return true;
}

export function widenTask(flow: Flow, key: string, paths: readonly string[]): void {
  flow.atomically(key, () =>
    flow.store.tasks.change(flow.repo.root, (task) => {
      const inScope = scopeMatcher(task.scope);
      task.scope.push(...paths.filter((path) => !inScope(path)));
    }),
  );
}

/** Ends the task that this run opened. The user's own stays open. */
export function closeTask(flow: Flow, status: 'done' | 'blocked'): void {
  const { repo, store, run } = flow;
  flow.atomically('task-ended', () => {
    store.tasks.change(repo.root, (task) => {
      if (task.session !== runOwner(run.id)) return;
      task.status = status;
      store.events.log('task.ended', { task: task.id, status });
    });
  });
}
