import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Workspace } from '../../../engine/workflow.ts';
import { MusterError } from '../../../errors.ts';
import { listWorktrees, openWorktree } from '../../../git/worktrees.ts';
import { clip } from '../../../text/clip.ts';
import { discardWorktree } from '../git/discard-worktree.ts';
import type { Delivery } from './plan-delivery.ts';
import { commandIn } from './read-instructions.ts';
import { runSlashCommand } from './run-slash-command.ts';

/** Runs a command on the goal's branch. Nobody knows whether it is safe to repeat, so `key` lets it start only once. */
export async function deliverByCommand(
  { repo, store }: Workspace,
  { config, branch, base, title, summary }: Delivery,
  line: string,
  key: string,
): Promise<string> {
  const command = commandIn(line);
  if (!command) throw new MusterError(`${line} is not a slash command.`);
  // A killed delivery's worktree would keep the user from checking the branch out.
  const left = store.notes.get<string>(`${key}:folder`);
  if (left) discardWorktree(repo, left);
  if (store.notes.get(key)) throw new MusterError(`${line} was interrupted: see what it did before you run it again.`);
  const head = repo.git(['rev-parse', `refs/heads/${branch}`]);
  const fork = repo.git(['merge-base', '--', base, head]);
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'muster-delivery-')));
  store.notes.set(`${key}:folder`, folder);
  const isHeld = listWorktrees(repo).some((worktree) => worktree.branch === branch);
  repo.git(['worktree', 'add', '--quiet', ...(isHeld ? ['--detach', folder, head] : [folder, branch])]);
  try {
    const told = `A finished goal is checked out here: the branch ${branch}, which started from ${base}. Deliver it without editing it. Nobody can answer a question.\n\n${clip(`${title}\n\n${summary}`, 8000)}`;
    store.notes.set(key, true);
    const call = { config, command, base: fork, head, told, readOnly: false };
    const reply = await runSlashCommand(openWorktree(folder), call);
    if (reply.failure !== undefined) throw new MusterError(reply.failure);
    const refused = reply.refusedTools.length > 0 ? `, which was refused ${reply.refusedTools.join(', ')}` : '';
    const moved = repo.git(['rev-parse', `refs/heads/${branch}`]) !== head;
    const warning = moved ? ` It changed ${branch}, and nobody has reviewed that.` : '';
    return `Ran ${line}${refused}: "${clip(reply.output, 300)}".${warning}`;
  } finally {
    discardWorktree(repo, folder);
    store.notes.delete(`${key}:folder`);
  }
}
