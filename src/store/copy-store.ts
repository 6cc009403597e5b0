import { copyFileSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { MusterError } from '../errors.ts';
import { connect } from './connect.ts';
import { isDamage } from './soundness.ts';
import { Store, storePath } from './store.ts';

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

/** Makes a copy the store of a repository that has none, once it is known to be sound and `adjust` has been over it. */
export function copyStoreIn(file: string, commonDir: string, adjust: (store: Store) => void): void {
  const own = storePath(commonDir);
  const room = `${own}.${process.pid}.draft`;
  const draft = storePath(room);
  mkdirSync(dirname(draft), { recursive: true });
  try {
    copyFileSync(file, draft);
    check(draft, file);
    const store = Store.open(room);
    try {
      store.withoutCopies(() => adjust(store));
    } finally {
      store.close();
    }
    renameSync(draft, own);
  } catch (error) {
    if (isDamage(error)) throw damaged(file);
    throw error instanceof MusterError ? new MusterError(error.message.replace(draft, file)) : error;
  } finally {
    rmSync(room, { recursive: true, force: true });
  }
}

function check(draft: string, file: string): void {
  const db = connect(draft);
  try {
    if (db.pragma('integrity_check', { simple: true }) !== 'ok') throw damaged(file);
    // A copy is written without the log.
    db.pragma('journal_mode = WAL');
  } finally {
    db.close();
  }
}

function damaged(file: string): MusterError {
  return new MusterError(`${file} is damaged, so nothing was restored. Save the state again, or go on without it.`);
}
