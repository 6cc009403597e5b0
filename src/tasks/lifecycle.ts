import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { workingTree } from '../git/snapshot.ts';
import type { Store } from '../store/store.ts';
import type { Task } from '../store/tasks.ts';
import { reviewOwed } from './outstanding.ts';

export type NewTask = Pick<Task, 'title' | 'scope' | 'criteria' | 'eco' | 'session'> & { iterations: number };

export function startTask({ repo, store }: Workspace, { iterations, ...fields }: NewTask): Task {
  const tree = workingTree(repo);
  return store.transaction(() => {
    const open = store.tasks.openIn(repo.root);
    if (open)
      throw new MusterError(
        `Task ${open.id}, "${open.title}", is still open in this worktree. End it with \`muster task end\` first.`,
      );
    const task: Task = {
      id: store.tasks.nextId(),
      ...fields,
      worktree: repo.root,
      status: 'open',
      tier: fields.eco ? 'haiku' : 'sonnet',
      escalations: [],
      iterations: { used: 0, allowed: iterations },
      gates: {},
      startTree: tree,
      lastTree: tree,
      startedAt: Date.now(),
    };
    store.tasks.save(task);
    store.events.log('task.started', { task: task.id, scope: task.scope });
    return task;
  });
}

export function changeOpenTask(store: Store, worktree: string, edit: (task: Task) => void): Task {
  const changed = store.tasks.change(worktree, (task) => {
    edit(task);
    return task;
  });
  if (changed) return changed;
  throw new MusterError(
    'No task is open in this worktree. Start one with `muster task start --title <text> --scope <glob>`.',
  );
}

export function endTask(store: Store, worktree: string, status: Exclude<Task['status'], 'open'>): Task {
  return changeOpenTask(store, worktree, (task) => {
    const owed = status === 'done' && reviewOwed(store, task);
    if (owed) throw new MusterError(`${owed} Or end the task with --status blocked or abandoned.`);
    task.status = status;
    store.events.log('task.ended', { task: task.id, status });
  });
}
