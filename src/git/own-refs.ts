import { statSync } from 'node:fs';
import { join } from 'node:path';
import { deletionLocks, refLocks } from './locks.ts';
import type { Repository } from './repository.ts';

export interface OwnRef {
  name: string;
  /** The folder under `refs/muster/`. */
  kind: string;
  commit: string;
  tree: string;
  parents: string[];
  /** No earlier than it was made. A snapshot's own date is fixed. */
  writtenAt: number;
}

export function ownRefs(repo: Repository): OwnRef[] {
  const timeOf = (name: string): number | undefined =>
    statSync(join(repo.commonDir, name), { throwIfNoEntry: false })?.mtimeMs;
  const packedAt = timeOf('packed-refs') ?? timeOf('reftable') ?? Date.now();
  const format = '--format=%(refname) %(symref) %(objectname) %(tree) %(parent)';
  return repo
    .git(['for-each-ref', format, 'refs/muster/'])
    .split('\n')
    .flatMap((line) => {
      const [name = '', pointsAt, commit = '', tree = '', ...parents] = line.split(' ');
      if (pointsAt || !tree) return [];
      const kind = name.split('/')[2] ?? '';
      return [{ name, kind, commit, tree, parents: parents.filter(Boolean), writtenAt: timeOf(name) ?? packedAt }];
    });
}

/** Deletes all of them, or none if one has moved. */
export function deleteRefs(repo: Repository, refs: readonly Pick<OwnRef, 'name' | 'commit'>[]): void {
  if (refs.length === 0) return;
  const input = refs.map(({ name, commit }) => `delete ${name} ${commit}\n`).join('');
  const locks = [...refs.flatMap(({ name }) => refLocks(repo, name)), ...deletionLocks(repo)];
  repo.git(['-c', 'core.hooksPath=/dev/null', 'update-ref', '--no-deref', '--stdin'], { input, locks });
}
