import type { Sql } from './sql.ts';

/** What was read out of a blob, which never changes. `kind` names the reading, with its version and language. */
export class BlobFacts {
  constructor(private readonly sql: Sql) {}

  /** Blobs that were never read this way are absent from the result. */
  get<T>(kind: string, blobs: readonly string[]): Map<string, T> {
    const rows = this.sql.all<{ blob: string; value: string }>(
      'SELECT blob, value FROM blob_facts WHERE kind = ? AND blob IN (SELECT value FROM json_each(?))',
      kind,
      JSON.stringify(blobs),
    );
    return new Map(rows.map(({ blob, value }) => [blob, JSON.parse(value) as T]));
  }

  blobs(): string[] {
    return this.sql.json<string>('SELECT DISTINCT json_quote(blob) FROM blob_facts');
  }

  forget(blobs: readonly string[]): void {
    this.sql.run('DELETE FROM blob_facts WHERE blob IN (SELECT value FROM json_each(?))', JSON.stringify(blobs));
  }

  /** One statement, and so one transaction. */
  set(kind: string, facts: ReadonlyMap<string, unknown>): void {
    if (facts.size === 0) return;
    this.sql.run(
      'INSERT OR REPLACE INTO blob_facts SELECT key, ?, json_quote(value) FROM json_each(?)',
      kind,
      JSON.stringify(Object.fromEntries(facts)),
    );
  }
}
