import type { Sql } from './sql.ts';

export class GateRuns {
  constructor(readonly sql: Sql) {}
}
