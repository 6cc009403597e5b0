import { copyFileSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { MusterError } from '../errors.ts';
import { connect, isDamage } from './connect.ts';
import { storePath } from './store.ts';

/** Writes the store as one file, consistent even while others write to it. */
export function copyStoreOut(commonDir: string, file: string): void {
  const draft = `${file}.draft`;
  rmSync(draft, { force: true });
  const db = connect(storePath(commonDir));
  try {
    db.prepare('VACUUM INTO ?').run(draft);
  } finally {
    db.close();
  }
  renameSync(draft, file);
}

/** Makes a copy the store of a repository that has none. The paths in it move from one checkout to the other. */
export function copyStoreIn(file: string, commonDir: string, roots: { from: string; to: string }): void {
  const store = storePath(commonDir);
  const draft = `${store}.${process.pid}.draft`;
  mkdirSync(dirname(store), { recursive: true });
  try {
    copyFileSync(file, draft);
    settleIn(draft, file, roots);
    renameSync(draft, store);
  } catch (error) {
    if (isDamage(error)) throw damaged(file);
    throw error instanceof MusterError ? new MusterError(error.message.replace(draft, file)) : error;
  } finally {
    rmSync(draft, { force: true });
  }
}

function settleIn(draft: string, file: string, roots: { from: string; to: string }): void {
  const db = connect(draft);
  try {
    if (db.pragma('integrity_check', { simple: true }) !== 'ok') throw damaged(file);
    db.pragma('journal_mode = WAL');
    const moved = (path: string): string =>
      `iif(${path} = :from OR substr(${path}, 1, length(:from) + 1) = :from || '/', :to || substr(${path}, length(:from) + 1), ${path})`;
    for (const change of [
      `runs SET worktree = ${moved('worktree')}, home = ${moved('home')}, session = NULL, lease = NULL`,
      `runs SET outcome = json_set(outcome, '$.report', ${moved("json_extract(outcome, '$.report')")}) WHERE outcome IS NOT NULL`,
      `reviews SET folder = ${moved('folder')}`,
    ]) {
      db.prepare(`UPDATE ${change}`).run(roots);
    }
  } finally {
    db.close();
  }
}

function damaged(file: string): MusterError {
  return new MusterError(`${file} is damaged, so nothing was restored. Save the state again, or go on without it.`);
}
