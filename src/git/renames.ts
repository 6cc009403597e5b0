import { FIND_RENAMES } from './list-changes.ts';
import type { Repository } from './repository.ts';

/** The new path of each file that was renamed between two revisions. Empty if git no longer has one of them. */
export function renamedFiles(repo: Repository, from: string, to: string): Map<string, string> {
  const renames = new Map<string, string>();
  if (from === to) return renames;
  const options = ['-r', '-z', ...FIND_RENAMES, '--name-status', '--diff-filter=R'];
  const fields = repo.tryGit(['diff-tree', ...options, from, to])?.split('\0') ?? [];
  for (let at = 0; at + 2 < fields.length; at += 3) renames.set(fields[at + 1] ?? '', fields[at + 2] ?? '');
  return renames;
}

/** What a local branch was called before, latest first. `git branch -m` moves the reflog and notes the move in it. */
export function formerNames(repo: Repository, branch: string): string[] {
  const log = repo.tryGit([
    'log',
    '--walk-reflogs',
    '--no-show-signature',
    '--format=%gs',
    `refs/heads/${branch}`,
    '--',
  ]);
  return [...(log ?? '').matchAll(/^Branch: renamed refs\/heads\/(\S+) to /gim)].map(([, name = '']) => name);
}
