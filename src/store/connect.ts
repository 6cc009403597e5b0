import { existsSync, renameSync } from 'node:fs';
import type Database from 'better-sqlite3';
import { withLock } from '../../launcher/with-lock.js';
import { codeOf, MusterError } from '../errors.ts';
import { MIGRATIONS } from './migrations.ts';
import { pause } from './pause.ts';
import { isDamaged } from './soundness.ts';
import { openSqlite } from './sqlite.ts';

const BUSY_TIMEOUT_MS = 15_000;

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
