import type Database from 'better-sqlite3';

type Value = string | number | null;

/** Statements on one connection, each prepared once. */
export class Sql {
  private readonly prepared = new Map<string, Database.Statement>();

  constructor(readonly db: Database.Database) {}

  private statement(text: string): Database.Statement {
    const statement = this.prepared.get(text) ?? this.db.prepare(text);
    this.prepared.set(text, statement);
    return statement;
  }

  /** Returns the number of rows changed. */
  run(text: string, ...values: Value[]): number {
    return this.statement(text).run(...values).changes;
  }

  get<Row>(text: string, ...values: Value[]): Row | undefined {
    return this.statement(text).get(...values) as Row | undefined;
  }

  all<Row>(text: string, ...values: Value[]): Row[] {
    return this.statement(text).all(...values) as Row[];
  }

  /** The first column of each row, parsed as JSON. */
  json<T>(text: string, ...values: Value[]): T[] {
    const cells = this.statement(text)
      .pluck()
      .all(...values) as string[];
    return cells.map((cell) => JSON.parse(cell) as T);
  }

  insert(table: string, row: Record<string, Value>): void {
    const columns = Object.keys(row);
    const marks = columns.map(() => '?');
    this.run(`INSERT INTO ${table} (${columns}) VALUES (${marks})`, ...Object.values(row));
  }

  update(table: string, id: string, changes: Record<string, Value>): void {
    const assignments = Object.keys(changes).map((column) => `${column} = ?`);
    this.run(`UPDATE ${table} SET ${assignments} WHERE id = ?`, ...Object.values(changes), id);
  }

  /** The next id of a series: r1, r2, and so on. */
  nextId(prefix: string): string {
    const [number] = this.json<number>(
      'INSERT INTO counters VALUES (?, 1) ON CONFLICT DO UPDATE SET value = value + 1 RETURNING value',
      prefix,
    );
    return `${prefix}${number}`;
  }
}
