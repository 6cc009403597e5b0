import type { Repository } from './repository.ts';
import { withEmptyIndex } from './snapshot.ts';

/** Each path's mode and object id, as in "100644 1f3c…". */
export type Entries = Map<string, string>;

/** The tree `base` with those paths as they are in `from`. A path names one file, never a folder's contents. */
export function overlayTree(repo: Repository, base: string, from: string, paths: readonly string[]): string {
  return withEmptyIndex(repo, (git) => {
    git(['read-tree', base]);
    git(['update-index', '-z', '--index-info'], indexInfo(repo, paths, treeEntries(repo, from, paths)));
    return git(['write-tree']).toString().trim();
  });
}

export function treeEntries(repo: Repository, tree: string, paths: readonly string[]): Entries {
  return entriesOf(repo.treeListing(tree), paths, ([mode, , id]) => `${mode} ${id}`);
}

/** From the output of `ls-files --stage -z`. A conflicted path has its last stage. */
export function indexEntries(listing: string, paths: readonly string[]): Entries {
  return entriesOf(listing, paths, ([mode, id]) => `${mode} ${id}`);
}

/** Input for `update-index -z --index-info` that sets these paths, and removes those that have no entry. */
export function indexInfo(repo: Repository, paths: readonly string[], entries: Entries): Buffer {
  const none = `0 ${'0'.repeat(repo.emptyTree().length)}`;
  return Buffer.from(paths.map((path) => `${entries.get(path) ?? none}\t${path}\0`).join(''));
}

function entriesOf(listing: string, paths: readonly string[], entryOf: (fields: string[]) => string): Entries {
  const wanted = new Set(paths);
  const entries: Entries = new Map();
  for (const record of listing.split('\0')) {
    const tab = record.indexOf('\t');
    const path = record.slice(tab + 1);
    if (tab > 0 && wanted.has(path)) entries.set(path, entryOf(record.slice(0, tab).split(' ')));
  }
  return entries;
}
