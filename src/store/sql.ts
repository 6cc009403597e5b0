import type Database from 'better-sqlite3';

type Value = string | number | null;

/** What has changed since the runs' copies were last written: runs by id, and the findings and ticks of branches. */
export type Changes = Record<'runs' | 'findings' | 'ticks', Set<string>>;

const noChanges = (): Changes => ({ runs: new Set(), findings: new Set(), ticks: new Set() });

/** Statements on one connection, each prepared once. */
export class Sql {
  private readonly prepared = new Map<string, Database.Statement>();
  private changes = noChanges();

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

  counters(): Record<string, number> {
    const rows = this.all<{ name: string; value: number }>('SELECT name, value FROM counters');
    return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  }

  changed(what: keyof Changes, name: string): void {
    this.changes[what].add(name);
    // Later than the last change, even where the clock has gone back.
    if (what !== 'runs') this.stamp(what, name, Math.max(Date.now(), this.changedAt(what, name) + 1));
  }

  hasChanges(): boolean {
    return Object.values(this.changes).some(({ size }) => size > 0);
  }

  takeChanges(): Changes {
    const { changes } = this;
    this.changes = noChanges();
    return changes;
  }

  /** 0 where no change was noted. */
  changedAt(what: 'findings' | 'ticks', branch: string): number {
    return this.json<number>('SELECT value FROM notes WHERE key = ?', `changed:${what}:${branch}`)[0] ?? 0;
  }

  stamp(what: 'findings' | 'ticks', branch: string, time: number): void {
    if (time <= this.changedAt(what, branch)) return;
    this.run('INSERT OR REPLACE INTO notes VALUES (?, ?)', `changed:${what}:${branch}`, String(time));
  }
}
