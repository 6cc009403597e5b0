import type Database from 'better-sqlite3';
import { codeOf } from '../errors.ts';
import { openSqlite } from './sqlite.ts';

/** The columns of these names hold JSON, in whichever table. */
const JSON_COLUMNS = ['data', 'value', 'outcome', 'report', 'result', 'edits'];

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error) ?? '');
}

/** Reads the whole file. SQLite's own check covers its structure, and misses damage inside a value. */
export function isDamaged(file: string): boolean {
  const db = openSqlite(file);
  try {
    return db.pragma('integrity_check', { simple: true }) !== 'ok' || hasBrokenRecord(db);
  } catch (error) {
    if (isDamage(error)) return true;
    throw error;
  } finally {
    db.close();
  }
}

function hasBrokenRecord(db: Database.Database): boolean {
  const columns = db
    .prepare("SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'")
    .raw()
    .all() as [table: string, column: string][];
  // Not `json_valid`, which refuses deep nesting that is sound.
  for (const [table, column] of columns.filter(([, name]) => JSON_COLUMNS.includes(name))) {
    for (const cell of db.prepare(`SELECT "${column}" FROM "${table}"`).pluck().iterate()) {
      try {
        JSON.parse(String(cell));
      } catch {
        return true;
      }
    }
  }
  return false;
}
