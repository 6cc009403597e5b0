import type { Sql } from './sql.ts';

/** What was read out of a blob, which never changes. `kind` names the reading, with its version and language. */
export class BlobFacts {
  constructor(private readonly sql: Sql) {}

  get<T>(blob: string, kind: string): T | undefined {
    return this.sql.json<T>('SELECT value FROM blob_facts WHERE blob = ? AND kind = ?', blob, kind)[0];
  }

  set(blob: string, kind: string, value: unknown): void {
    this.sql.run('INSERT OR REPLACE INTO blob_facts VALUES (?, ?, ?)', blob, kind, JSON.stringify(value));
  }
}
