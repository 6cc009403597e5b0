import type { Sql } from './sql.ts';

/** Small values that hooks keep between calls, such as what a conversation has been told already. */
export class Notes {
  constructor(private readonly sql: Sql) {}

  get<T>(key: string): T | undefined {
    return this.sql.json<T>('SELECT value FROM notes WHERE key = ?', key)[0];
  }

  /** Returns whether the value is new, so that of several hooks at once only one acts on it. */
  set(key: string, value: unknown): boolean {
    const text = 'INSERT INTO notes VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value';
    return this.sql.run(`${text} WHERE value <> excluded.value`, key, JSON.stringify(value)) > 0;
  }

  /** Each value as JSON. */
  all(): { key: string; value: string }[] {
    return this.sql.all('SELECT key, value FROM notes');
  }

  delete(key: string): void {
    this.sql.run('DELETE FROM notes WHERE key = ?', key);
  }
}
