import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repoAt, tempDir } from './repo.ts';

/** A linked worktree on a new branch from main. */
export function addWorktree(repo, branch) {
  const dir = join(tempDir(), 'tree');
  repo.git('worktree', 'add', '-q', '-b', branch, dir, 'main');
  return repoAt(dir);
}

export function breakIndex(worktree) {
  writeFileSync(join(worktree.git('rev-parse', '--absolute-git-dir'), 'index'), 'not an index');
}
