import { overlayTree } from './overlay.ts';
import { PATCH_OPTIONS, PATCH_SETTINGS } from './patch.ts';
import type { Repository } from './repository.ts';

/** A patch that `git apply` takes, binary files included. With `paths`, of just those files. */
export function patchBetween(repo: Repository, from: string, to: string, paths?: readonly string[]): Buffer {
  const end = paths ? overlayTree(repo, from, to, paths) : to;
  const form = ['-r', '--binary', '--no-renames', '--src-prefix=a/', '--dst-prefix=b/', '--submodule=short'];
  return repo.gitBytes([
    ...PATCH_SETTINGS,
    'diff-tree',
    ...PATCH_OPTIONS,
    ...form,
    '--end-of-options',
    from,
    end,
    '--',
  ]);
}
