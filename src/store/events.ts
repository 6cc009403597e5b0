import type { Sql } from './sql.ts';

export class Events {
  constructor(private readonly sql: Sql) {}

  log(type: string, data: object, run: string | null = null): void {
    this.sql.insert('events', { at: Date.now(), type, run, data: JSON.stringify(data) });
  }
}
