import { copyFileSync, existsSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';
import { listSome } from '../text/count.ts';
import { refLocks } from './locks.ts';
import type { Repository } from './repository.ts';
import { withScratch } from './scratch.ts';

type IndexGit = (args: string[], input?: Buffer) => Buffer;

/** No hook or monitor runs, no shared index is written, and mixed line ends are no reason to stop. */
const SETTINGS = [
  'core.hooksPath=/dev/null',
  'core.fsmonitor=',
  'core.splitIndex=false',
  'core.safecrlf=false',
  'i18n.commitEncoding=UTF-8',
].flatMap((setting) => ['-c', setting]);

const IDENTITY = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'Muster'],
    [`GIT_${role}_EMAIL`, 'snapshot@muster.invalid'],
    [`GIT_${role}_DATE`, '2000-01-01T00:00:00 +0000'],
  ]),
);

/** The tree of all tracked and untracked work that is not ignored. Conflicted files keep their markers. */
export function workingTree(repo: Repository): string {
  return withIndexCopy(repo, (git) => {
    const sparse = existsSync(join(repo.gitDir, 'info', 'sparse-checkout'));
    git(['add', '--update', ...(sparse ? ['--sparse'] : [])]);
    // Not `add --all`: it stops at a nested repository without a commit. Those are listed with a final slash.
    // Latin-1 carries each name's bytes through unchanged.
    const untracked = git(['ls-files', '-z', '--others', '--exclude-standard'])
      .toString('latin1')
      .split('\0')
      .filter((path) => path !== '' && !path.endsWith('/'));
    if (untracked.length > 0) {
      const input = Buffer.from(`${untracked.join('\0')}\0`, 'latin1');
      git(['update-index', '--add', '--remove', '--replace', '-z', '--stdin'], input);
    }
    return git(['write-tree']).toString().trim();
  });
}

/** The tree that `git commit` would record. With `-a` or paths, git gives its hooks another index. */
export function indexTree(repo: Repository, index?: string): string {
  return withIndexCopy(
    repo,
    (git) => {
      const unmerged = git(['ls-files', '-z', '--unmerged']).toString().split('\0').filter(Boolean);
      if (unmerged.length > 0) {
        const paths = new Set(unmerged.map((record) => record.slice(record.indexOf('\t') + 1)));
        throw new MusterError(
          `The index has unresolved conflicts in ${listSome([...paths])}: resolve them and \`git add\` them, or review without --staged and --unstaged.`,
        );
      }
      return git(['write-tree']).toString().trim();
    },
    index,
  );
}

/** Turns the working files from the tree that they hold into another. The user's index is not touched. */
export function replaceWorkingTree(repo: Repository, from: string, to: string): void {
  withIndexCopy(repo, (git) => {
    git(['read-tree', '--reset', from]);
    // Without fresh file times, git would write every file again.
    git(['update-index', '-q', '--refresh']);
    git(['read-tree', '--reset', '-u', to]);
  });
}

/** The paths that differ between two trees, both ends of a rename included. */
export function pathsBetween(repo: Repository, from: string, to: string): string[] {
  return from === to
    ? []
    : repo.git(['diff-tree', '-r', '-z', '--name-only', '--no-renames', from, to]).split('\0').filter(Boolean);
}

/** A commit of `tree` that garbage collection spares. The same tree and parents always give the same id. */
export function pinTree(repo: Repository, tree: string, parents: readonly string[], kind = 'snapshots'): string {
  const lineage = parents.flatMap((parent) => ['-p', parent]);
  const args = [...SETTINGS, 'commit-tree', '--no-gpg-sign', '-m', 'Muster snapshot', ...lineage, tree];
  const id = repo.git(args, { env: IDENTITY });
  const ref = `refs/muster/${kind}/${id}`;
  const pin = [...SETTINGS, '-c', 'core.filesRefLockTimeout=5000', 'update-ref', ref, id];
  repo.git(pin, { env: IDENTITY, locks: refLocks(repo, ref) });
  return id;
}

/** Lends git an index of its own, with nothing in it. */
export function withEmptyIndex<T>(repo: Repository, use: (git: IndexGit) => T): T {
  return withIndexCopy(repo, use, null);
}

/** Even `write-tree` locks and rewrites the index that it reads, so git only ever sees a copy. */
export function withIndexCopy<T>(
  repo: Repository,
  use: (git: IndexGit, file: string) => T,
  index: string | null = join(repo.gitDir, 'index'),
): T {
  return withScratch((dir) => {
    const copy = join(dir, 'index');
    const stats = index && statSync(index, { throwIfNoEntry: false });
    if (index && stats) {
      copyFileSync(index, copy);
      // Git rereads files that are as new as the index. A copy dated now would hide an edit made in that second.
      const seconds = Math.floor(stats.mtimeMs / 1000);
      utimesSync(copy, seconds, seconds);
    }
    return use((args, input) => repo.gitBytes([...SETTINGS, ...args], { input, env: { GIT_INDEX_FILE: copy } }), copy);
  });
}
