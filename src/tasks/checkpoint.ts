import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { pinTree, replaceWorkingTree, workingTree } from '../git/snapshot.ts';
import type { Checkpoint } from '../store/checkpoints.ts';
import { listSome } from '../text/count.ts';

/** Saves the working tree and the open task, touching neither the index nor the stash. An unchanged state is saved once. */
export function saveCheckpoint({ repo, store }: Workspace, label: string, tree = workingTree(repo)): Checkpoint {
  const head = repo.commitOf('HEAD');
  const commit = pinTree(repo, tree, head ? [head] : [], 'checkpoints');
  const task = store.tasks.openIn(repo.root) ?? null;
  const [last] = store.checkpoints.in(repo.root, 1);
  if (last?.commit === commit && last.label === label && JSON.stringify(last.task) === JSON.stringify(task))
    return last;
  const checkpoint = store.checkpoints.add(repo.root, {
    label,
    commit,
    task,
    branch: repo.currentBranch(),
    at: Date.now(),
  });
  store.events.log('checkpoint.saved', { checkpoint: checkpoint.id });
  return checkpoint;
}

/** Brings back a checkpoint's files and task, having saved the present. Without an id, the latest. */
export function restoreCheckpoint(workspace: Workspace, id?: string): { restored: Checkpoint; saved: Checkpoint } {
  const { repo, store } = workspace;
  const restored = store.checkpoints.in(repo.root).find((checkpoint) => id === undefined || checkpoint.id === id);
  if (!restored)
    throw new MusterError(
      `This worktree has no checkpoint${id ? ` "${id}"` : ''}. \`muster checkpoint list\` shows what it has.`,
    );
  if (restored.branch !== null && restored.branch !== repo.currentBranch()) {
    throw new MusterError(`${restored.id} was saved on the branch ${restored.branch}. Switch to that branch first.`);
  }
  const tree = workingTree(repo);
  // An ignored file is in no checkpoint, so writing over it could not be undone.
  const present = repo.listFiles(tree);
  const unsaved = [...repo.listFiles(restored.commit).keys()].filter(
    (path) => !present.has(path) && existsSync(join(repo.root, path)),
  );
  if (unsaved.length > 0) {
    throw new MusterError(
      `Restoring ${restored.id} would overwrite what a checkpoint cannot save, such as ignored files: ${listSome(unsaved)}. Move those away first.`,
    );
  }
  const saved = saveCheckpoint(workspace, `before restoring ${restored.id}`, tree);
  replaceWorkingTree(repo, tree, restored.commit);
  store.transaction(() => {
    const open = store.tasks.openIn(repo.root);
    if (restored.task && (open?.id ?? restored.task.id) === restored.task.id) {
      // Going back to older files neither refunds the attempts made since nor pays off a review.
      const { iterations, needsReview } = store.tasks.get(restored.task.id) ?? restored.task;
      store.tasks.save({ ...restored.task, iterations, needsReview, session: open?.session ?? null });
    }
    store.events.log('checkpoint.restored', { checkpoint: restored.id, saved: saved.id });
  });
  return { restored, saved };
}
