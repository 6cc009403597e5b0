import type { Sql } from './sql.ts';

export class Knowledge {
  constructor(readonly sql: Sql) {}
}
