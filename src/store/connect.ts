import { existsSync, renameSync } from 'node:fs';
import type Database from 'better-sqlite3';
import { withLock } from '../../launcher/with-lock.js';
import { codeOf, MusterError, messageOf } from '../errors.ts';
import { MIGRATIONS } from './migrations.ts';
import { pause } from './pause.ts';
import { isDamage, isDamaged } from './soundness.ts';
import { openSqlite } from './sqlite.ts';

export { isDamage };

const BUSY_TIMEOUT_MS = 15_000;
const FREE_SPACE = 'Free some space and run the command again; nothing that was recorded is lost.';

/** Opens the store's file and brings it to the current schema. */
export function connect(file: string): Database.Database {
  const db = openSqlite(file);
  try {
    db.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; PRAGMA foreign_keys = ON`);
    if (versionOf(db, file) < MIGRATIONS.length) migrate(db, file);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

function versionOf(db: Database.Database, file: string): number {
  const version = db.pragma('user_version', { simple: true }) as number;
  if (version <= MIGRATIONS.length) return version;
  throw new MusterError(
    `${file} was written by a newer Muster (schema ${version}; this one knows ${MIGRATIONS.length}). Update Muster; the store is untouched.`,
  );
}

function migrate(db: Database.Database, file: string): void {
  useWriteAheadLog(db);
  db.transaction(() => {
    // Read again under the lock: another process may have migrated meanwhile.
    for (const migration of MIGRATIONS.slice(versionOf(db, file))) db.exec(migration);
    db.pragma(`user_version = ${MIGRATIONS.length}`);
  }).immediate();
}

/** SQLite ignores the busy timeout when two processes switch the journal at once. */
function useWriteAheadLog(db: Database.Database): void {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      db.pragma('journal_mode = WAL');
      return;
    } catch (error) {
      if (codeOf(error) !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
      pause(10);
    }
  }
}

/** Moves a damaged store out of the way, with its journal, and says so. */
export function setAside(file: string): MusterError {
  const aside = `${file}.damaged-${Date.now()}`;
  let kept = `beside ${file}`;
  // Several processes can meet the damage at once, and a late one must not move the store that has taken its place.
  withLock(`${file}.lock`, () => {
    if (!existsSync(file) || !isDamaged(file)) return;
    for (const suffix of ['-wal', '-shm', '']) {
      if (existsSync(file + suffix)) renameSync(file + suffix, aside + suffix);
    }
    kept = `as ${aside}`;
  });
  return new MusterError(
    `The store was damaged, and is kept ${kept}. Run \`muster sync\` to rebuild the finished runs from the copies beside their reports, then run your command again.`,
  );
}

/** What to tell the user about a failure of the disk or of SQLite. */
export function explainFailure(error: unknown): string {
  const code = codeOf(error) ?? '';
  const cause = messageOf(error);
  if (isDamage(error)) {
    return `The store is damaged (${cause}). Run \`muster doctor\` to set it aside, then \`muster sync\` to rebuild it.`;
  }
  if (error instanceof SyntaxError && cause.includes('JSON')) {
    return `A record could not be read (${cause}). Run \`muster doctor\`, which checks the store for damage.`;
  }
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) return `The disk is full (${cause}). ${FREE_SPACE}`;
  // SQLite says no more than this about a quota, a limit on file size, or a full disk under its shared memory.
  if (/^(SQLITE_IOERR_(WRITE|SHMSIZE|SHMOPEN|FSYNC|TRUNCATE)|EFBIG)/.test(code)) {
    return `A write failed (${cause}): the disk is full or failing, or a quota is reached. ${FREE_SPACE}`;
  }
  if (/^(SQLITE_(READONLY|CANTOPEN|IOERR)|EACCES|EROFS|EPERM)/.test(code)) {
    return `Muster cannot write its files (${cause}). Check free space and the permissions of .git/muster and .muster; \`muster doctor\` checks the store's.`;
  }
  if (code.startsWith('SQLITE_BUSY')) return 'Another process has kept the store locked. Stop it, or try again.';
  return cause;
}
