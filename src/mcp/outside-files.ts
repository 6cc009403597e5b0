import { existsSync, realpathSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import type { Request } from '../engine/workflow.ts';
import { userPath } from '../git/from-root.ts';
import type { Repository } from '../git/repository.ts';
import { ownWorktrees } from '../upkeep/own-worktrees.ts';

/**
 * The files outside the repository's worktrees that a request could have a workflow read, by their real paths. Every
 * value counts, whatever its flag, so that a new flag needs no entry here.
 */
export function outsideFiles(repo: Repository, { cwd, words, paths, flags }: Request): string[] {
  const typed = [...words, ...paths];
  const files = [...typed, typed.join(' ').trim(), ...Object.values(flags).flat()].flatMap((value) => {
    const path = typeof value === 'string' && userPath(repo, cwd, value);
    return path && existsSync(path) && statSync(path).isFile() ? realpathSync.native(path) : [];
  });
  const roots = files.length > 0 ? ownWorktrees(repo).map(({ root }) => root + sep) : [];
  // Git's own folder is no part of a worktree, and its config may hold a token.
  const isIn = (file: string, root: string): boolean =>
    file.startsWith(root) && !file.slice(root.length).toLowerCase().split(sep).includes('.git');
  return [...new Set(files)].filter((file) => !roots.some((root) => isIn(file, root)));
}
