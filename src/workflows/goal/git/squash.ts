import type { Repository } from '../../../git/repository.ts';

const UTF8 = ['-c', 'i18n.commitEncoding=UTF-8'];

/**
 * One commit of `tree` on `tip`, with the message and author of the task's first. A review sees only the sum of a
 * task's commits, so the steps between must not reach the goal branch.
 */
export function squashOnto(worktree: Repository, tip: string, head: string, tree: string): string {
  const format = '--format=%H%n%P%n%an%n%ae%n%aI%n%B';
  const options = ['-z', '--first-parent', '--no-show-signature', '--no-notes', '--encoding=UTF-8', format];
  const commits = worktree.git(['log', ...options, `${tip}..${head}`, '--']).split('\0');
  const [first, parents, name = '', email = '', date = '', ...message] = commits.findLast(Boolean)?.split('\n') ?? [];
  if (first === head && parents === tip) return head;
  // Unlike `git commit`, `commit-tree` does not read this setting.
  const sign = worktree.tryGit(['config', '--type=bool', 'commit.gpgSign']) === 'true' ? ['-S'] : [];
  return worktree.git([...UTF8, 'commit-tree', ...sign, '-p', tip, tree], {
    input: message.join('\n'),
    env: { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date },
  });
}

/** Commits the markers, so that the branch keeps all its work and mending the conflict takes only edits. */
export function conflictCommit(worktree: Repository, tree: string, head: string, tip: string): string {
  const message = 'Merge the goal branch, with conflicts to resolve';
  return worktree.git([...UTF8, 'commit-tree', '-m', message, '-p', head, '-p', tip, tree]);
}
