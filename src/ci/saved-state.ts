import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { defaultBase } from '../git/branches.ts';
import { refLocks } from '../git/locks.ts';
import { OBJECT_ID, type Repository } from '../git/repository.ts';
import { copyStoreIn, copyStoreOut } from '../store/copy-store.ts';
import { type Store, storePath } from '../store/store.ts';
import { writeWhole } from '../text/write-whole.ts';
import { moveRun } from '../upkeep/sync/moves.ts';
import { claimFolder, readFolderFile } from './folder-file.ts';

const STATE_INDEX = 'state.json';
const STORE = 'state.db';
const PACK = 'commits.pack';

const index = z.object({ format: z.literal(1), root: z.string(), commits: z.array(z.string().regex(OBJECT_ID)) });

/**
 * Writes the store, and the reviewed commits that a fresh clone would lack: those of a fork, of uncommitted work, or
 * from before a force-push. `pinned` are the commits of a review that has not ended.
 */
export function saveState({ repo, store }: Workspace, folder: string, pinned: readonly string[] = []): void {
  claimFolder(folder, STATE_INDEX);
  const reviewed = store.reviews
    .branches()
    .flatMap((branch) => [
      ...store.reviews.coverageOf(branch).flatMap(({ head }) => head ?? []),
      ...store.findings.onBranch(branch).map(({ revision }) => revision),
    ]);
  const commits = presentCommits(repo, [...pinned, ...reviewed]);
  const shared = repo.commitOf(defaultBase(repo) ?? '');
  const input = [...commits, ...(shared ? [`^${shared}`] : [])].map((line) => `${line}\n`).join('');
  // First, so that an interrupted save leaves a folder that the next one may use.
  writeWhole(join(folder, STATE_INDEX), `${JSON.stringify({ format: 1, root: repo.root, commits })}\n`);
  writeFileSync(join(folder, PACK), repo.gitBytes(['pack-objects', '--revs', '--stdout', '--quiet'], { input }));
  copyStoreOut(repo.commonDir, join(folder, STORE));
}

/** Gives the commits that could not be brought back, since this clone lacks what they build on. */
export function restoreState(repo: Repository, folder: string): string[] {
  const { root, commits } = readFolderFile(join(folder, STATE_INDEX), index, 'muster state save');
  const absent = [STORE, PACK].find((name) => !existsSync(join(folder, name)));
  if (absent) throw new MusterError(`${folder} lacks ${absent}. Copy the whole folder, or save the state again.`);
  if (existsSync(storePath(repo.commonDir))) {
    throw new MusterError(`${repo.root} has a store of its own, which is never replaced. Use a fresh clone.`);
  }
  repo.git(['index-pack', '--stdin'], { input: readFileSync(join(folder, PACK)) });
  const whole = commits.filter((id) => isWhole(repo, id));
  const input = whole.map((id) => `update refs/muster/fetched/${id} ${id}\n`).join('');
  const locks = whole.flatMap((id) => refLocks(repo, `refs/muster/fetched/${id}`));
  repo.git(['-c', 'core.hooksPath=/dev/null', 'update-ref', '--stdin'], { input, locks });
  copyStoreIn(join(folder, STORE), repo.commonDir, (store) => settleIn(store, new Map([[root, repo.root]])));
  return commits.filter((id) => !whole.includes(id));
}

/** Whether the clone has the commit with all its files and history. */
export function isWhole(repo: Repository, commit: string): boolean {
  return repo.tryGit(['rev-list', '--objects', '--quiet', commit, '--not', '--all']) !== null;
}

function settleIn(store: Store, moves: ReadonlyMap<string, string>): void {
  for (const { id } of store.runs.all()) {
    store.runs.update(id, { session: null, lease: null });
    moveRun(store, id, moves);
  }
}

function presentCommits(repo: Repository, ids: readonly string[]): string[] {
  const input = [...new Set(ids)].map((id) => `${id}\n`).join('');
  const lines = repo.git(['cat-file', '--batch-check=%(objectname) %(objecttype)'], { input }).split('\n');
  return lines.flatMap((line) => /^(\w+) commit$/.exec(line)?.[1] ?? []);
}
