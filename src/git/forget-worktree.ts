import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Location } from './locate.ts';

/**
 * Removes git's record of a worktree whose folder has gone. Git cannot do that where a kill left the record half
 * written or half deleted, and such a record makes it refuse every command that lists worktrees.
 */
export function forgetWorktree({ commonDir }: Location, root: string): void {
  const records = join(commonDir, 'worktrees');
  for (const name of existsSync(records) ? readdirSync(records) : []) {
    // Git names a record after the folder, with a number if that name is taken.
    if (!name.startsWith(basename(root)) || !/^\d*$/.test(name.slice(basename(root).length))) continue;
    const record = join(records, name);
    const pointer = join(record, 'gitdir');
    const target = existsSync(pointer) ? readFileSync(pointer, 'utf8').trim() : '';
    if (target !== '' && resolve(record, target) !== join(root, '.git')) continue;
    // Without this file, git passes over whatever a kill leaves of the rest.
    rmSync(pointer, { force: true });
    rmSync(record, { recursive: true, force: true });
  }
}
