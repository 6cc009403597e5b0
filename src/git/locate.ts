import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** Real, absolute paths. */
export interface Location {
  /** The top of the working tree. */
  root: string;
  /** This worktree's own HEAD and index. */
  gitDir: string;
  /** What all worktrees share. */
  commonDir: string;
}

/** The working tree that holds `dir`. It starts no process, because hooks ask on every tool call. */
export function locateRepository(dir: string): Location | null {
  try {
    for (let root = realpathSync.native(dir); ; root = dirname(root)) {
      const gitDir = gitDirOf(root);
      if (gitDir !== null) return { root, gitDir, commonDir: commonDirOf(gitDir) };
      if (dirname(root) === root) return null;
    }
  } catch {
    // A missing or unreadable folder, or a worktree whose repository is gone.
    return null;
  }
}

function gitDirOf(root: string): string | null {
  let path = join(root, '.git');
  if (!existsSync(path)) return null;
  if (statSync(path).isFile()) {
    // Linked worktrees and submodules have a file that points to the folder.
    const pointer = /^gitdir: (.+)/.exec(readFileSync(path, 'utf8'))?.[1];
    if (pointer === undefined) return null;
    path = resolve(root, pointer);
  }
  const gitDir = realpathSync.native(path);
  return existsSync(join(gitDir, 'HEAD')) ? gitDir : null;
}

function commonDirOf(gitDir: string): string {
  const pointer = join(gitDir, 'commondir');
  return existsSync(pointer) ? realpathSync.native(resolve(gitDir, readFileSync(pointer, 'utf8').trim())) : gitDir;
}
