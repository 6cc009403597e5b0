import type { Sql } from './sql.ts';

export interface StoredEvent {
  id: number;
  at: number;
  type: string;
  run: string | null;
  data: Record<string, unknown>;
}

export class Events {
  constructor(private readonly sql: Sql) {}

  private select(clause: string, ...values: (string | number)[]): StoredEvent[] {
    const rows = this.sql.all<Omit<StoredEvent, 'data'> & { data: string }>(
      `SELECT * FROM events ${clause}`,
      ...values,
    );
    return rows.map((row) => ({ ...row, data: JSON.parse(row.data) }));
  }

  log(type: string, data: object, run: string | null = null): void {
    this.sql.insert('events', { at: Date.now(), type, run, data: JSON.stringify(data) });
  }

  /** Oldest first. */
  ofRun(run: string): StoredEvent[] {
    return this.select('WHERE run = ? ORDER BY id', run);
  }

  /** Oldest first. */
  ofTypes(types: readonly string[]): StoredEvent[] {
    return this.select('WHERE type IN (SELECT value FROM json_each(?)) ORDER BY id', JSON.stringify(types));
  }

  /** What people decided about the branch's findings, oldest first. */
  decisionsOn(branch: string): StoredEvent[] {
    const own = "data ->> 'finding' IN (SELECT id FROM findings WHERE branch = ?)";
    return this.select(`WHERE run IS NULL AND type GLOB 'finding.*' AND ${own} ORDER BY id`, branch);
  }

  /** The newest, in or outside a run, oldest first. */
  latest(limit: number): StoredEvent[] {
    return this.select('ORDER BY id DESC LIMIT ?', limit).reverse();
  }
}
