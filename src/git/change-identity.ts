import { createHash } from 'node:crypto';
import { PATCH_SETTINGS } from './patch.ts';
import type { Repository } from './repository.ts';

/**
 * A hash of a change's exact bytes, without line numbers. Git merges cleanly only where a line separates two edits,
 * so one line of context survives a clean rebase.
 */
export function changeIdentity(repo: Repository, base: string, head: string): string {
  const options = ['-r', '-U1', '--binary', '--full-index', '--no-renames', '--ignore-submodules=none'];
  const patch = repo
    .gitBytes([...PATCH_SETTINGS, 'diff-tree', ...options, base, head])
    .toString('latin1')
    .replace(/\nindex [^\n]*/g, '')
    .replace(/\n@@ [^\n]*/g, '\n@@');
  return createHash('sha256').update(patch, 'latin1').digest('hex');
}
