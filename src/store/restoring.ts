import type { Finding } from '../findings/finding.ts';
import type { Tick } from './maps.ts';
import type { CopiedEvent, RunCopy } from './run-copy.ts';
import type { Sql } from './sql.ts';

const BY_RUN = '(SELECT coalesce(endedAt, 9e15) FROM runs WHERE runs.id = run)';

/** The tables that are read in the order of their rows, and the time of a row in each. */
const TIMES = { runs: 'startedAt', reviews: BY_RUN, coverage: BY_RUN, maps: BY_RUN, events: 'at' };

/** The writes that put a copy back into the store. */
export class Restoring {
  constructor(private readonly sql: Sql) {}

  counters(): Record<string, number> {
    return this.sql.counters();
  }

  raiseCounter(name: string, value: number): void {
    const text = 'INSERT INTO counters VALUES (?, ?) ON CONFLICT DO UPDATE SET value = max(value, excluded.value)';
    this.sql.run(text, name, value);
  }

  nextId(prefix: string): string {
    return this.sql.nextId(prefix);
  }

  changedAt(what: 'findings' | 'ticks', branch: string): number {
    return this.sql.changedAt(what, branch);
  }

  /** Every finding that has an id, those of the built-in checks alone included. */
  findingIds(): Pick<Finding, 'id' | 'firstRun'>[] {
    return this.sql.all(
      `SELECT id, data ->> 'firstRun' AS firstRun FROM findings UNION
       SELECT value ->> 'id', value ->> 'firstRun' FROM reviews, json_each(result, '$.findings')`,
    );
  }

  addRun({ run, jobs, events, parts }: RunCopy): void {
    this.sql.insert('runs', { ...run, outcome: JSON.stringify(run.outcome) });
    for (const job of jobs) this.sql.insert('jobs', { ...job, run: run.id });
    this.addEvents(events, run.id);
    for (const [key, value] of Object.entries(parts)) {
      this.sql.insert('effects', { run: run.id, key, value: JSON.stringify({ value }) });
    }
  }

  addEvents(events: readonly CopiedEvent[], run: string | null): void {
    for (const { at, type, data } of events) this.sql.insert('events', { at, type, run, data: JSON.stringify(data) });
  }

  putFindings(branch: string, changedAt: number, findings: readonly Finding[]): void {
    const text =
      'INSERT INTO findings VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET branch = excluded.branch, data = excluded.data';
    for (const finding of findings) this.sql.run(text, finding.id, branch, JSON.stringify(finding));
    this.sql.stamp('findings', branch, changedAt);
  }

  putTicks(branch: string, changedAt: number, ticks: readonly Tick[]): void {
    this.sql.run('DELETE FROM ticks WHERE branch = ?', branch);
    for (const { path, state } of ticks)
      this.sql.run('INSERT OR IGNORE INTO ticks VALUES (?, ?, ?)', branch, path, state);
    this.sql.stamp('ticks', branch, changedAt);
  }

  /** Rewrites what a run says about paths. `change` gets and gives a value that was stored as JSON. */
  rewrite(run: string, change: <T>(value: T) => T): void {
    const columns: [table: string, where: string, plain: string[], json: string[]][] = [
      ['runs', 'id = ?', ['lane', 'worktree', 'home'], ['outcome']],
      ['reviews', 'run = ?', ['folder'], []],
      ['maps', 'run = ?', [], ['data']],
      ['effects', 'run = ?', [], ['value']],
    ];
    for (const [table, where, plain, json] of columns) {
      for (const column of [...plain, ...json]) {
        const text = `SELECT rowid AS row, ${column} AS cell FROM ${table} WHERE ${where} AND ${column} IS NOT NULL`;
        for (const { row, cell } of this.sql.all<{ row: number; cell: string }>(text, run)) {
          const now = plain.includes(column) ? change(cell) : JSON.stringify(change(JSON.parse(cell)));
          if (now !== cell) this.sql.run(`UPDATE ${table} SET ${column} = ? WHERE rowid = ?`, now, row);
        }
      }
    }
  }

  /** Puts the rows that `add` inserts where they belong in time. The others keep their order among themselves. */
  inOrder(add: () => void): void {
    const last = (table: string): number =>
      this.sql.json<number>(`SELECT coalesce(max(rowid), 0) FROM ${table}`)[0] ?? 0;
    const tables = Object.entries(TIMES).map(([table, time]) => ({ table, time, before: last(table) }));
    add();
    for (const { table, time, before } of tables) {
      let next = last(table);
      if (next === before) continue;
      const rows = this.sql.all<Row>(`SELECT rowid AS row, ${time} AS time FROM ${table} ORDER BY rowid`);
      const wanted = interleave(
        rows.filter(({ row }) => row <= before),
        rows.filter(({ row }) => row > before).sort((a, b) => a.time - b.time),
      );
      const first = wanted.findIndex(({ row }, at) => row !== rows[at]?.row);
      for (const { row } of first < 0 ? [] : wanted.slice(first)) {
        this.sql.run(`UPDATE ${table} SET rowid = ? WHERE rowid = ?`, ++next, row);
      }
    }
  }
}

interface Row {
  row: number;
  time: number;
}

function interleave(old: readonly Row[], added: readonly Row[]): Row[] {
  const rows: Row[] = [];
  let at = 0;
  for (const row of added) {
    for (let next = old[at]; next && next.time <= row.time; next = old[++at]) rows.push(next);
    rows.push(row);
  }
  return rows.concat(old.slice(at));
}
