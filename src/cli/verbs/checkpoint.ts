import { restoreCheckpoint, saveCheckpoint } from '../../tasks/checkpoint.ts';
import { localTime } from '../../text/local-time.ts';
import { printable } from '../../text/printable.ts';
import type { Verb } from '../call.ts';

export const save: Verb = {
  name: 'checkpoint save',
  words: '[label...]',
  description: 'save the working files and the open task',
  run(call) {
    const checkpoint = saveCheckpoint(call, call.request.words.join(' ') || 'saved by hand');
    return call.print(
      checkpoint,
      () => `Saved ${checkpoint.id}. \`muster checkpoint restore ${checkpoint.id}\` brings it back.`,
    );
  },
};

const list: Verb = {
  name: 'checkpoint list',
  description: "list this worktree's checkpoints, newest first",
  run(call) {
    const checkpoints = call.storeIfUsed()?.checkpoints.in(call.repo.root) ?? [];
    const lines = checkpoints.map(
      ({ id, at, label, task }) => `${id.padEnd(5)} ${localTime(at)}  ${label}${task ? ` (task ${task.id})` : ''}`,
    );
    return call.print(checkpoints, () => printable(lines.join('\n')) || 'This worktree has no checkpoints.');
  },
};

const restore: Verb = {
  name: 'checkpoint restore',
  words: '[id]',
  description: 'save the present, then bring back a checkpoint (the latest by default)',
  run(call) {
    const result = restoreCheckpoint(call, call.request.words[0]);
    return call.print(result, () => `Restored ${result.restored.id}. What was there is saved as ${result.saved.id}.`);
  },
};

export const CHECKPOINT_VERBS: Verb[] = [save, list, restore];
