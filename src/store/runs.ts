import type { Sql } from './sql.ts';

export interface Outcome {
  verdict: string | null;
  summary: string;
  report: string | null;
  /** Whether the terminal verb exits 0. */
  ok: boolean;
}

export interface Run {
  id: string;
  workflow: string;
  /** What the run is about. A workflow has one unfinished run per lane. */
  lane: string;
  worktree: string;
  /** Where it was started. Briefs go here, because an agent reads this folder with no permission prompt. */
  home: string;
  branch: string;
  status: 'running' | 'done' | 'abandoned';
  phase: string | null;
  outcome: Outcome | null;
  /** The conversation that drives it, until that conversation has been told the outcome. */
  session: string | null;
  /** The process that is advancing it. */
  lease: string | null;
  startedAt: number;
  endedAt: number | null;
}

type Row = Omit<Run, 'outcome'> & { outcome: string | null };

export class Runs {
  constructor(private readonly sql: Sql) {}

  private select(clause: string, ...values: (string | number)[]): Run[] {
    const rows = this.sql.all<Row>(`SELECT * FROM runs ${clause}`, ...values);
    return rows.map((row) => ({ ...row, outcome: JSON.parse(row.outcome ?? 'null') }));
  }

  create(run: Pick<Run, 'workflow' | 'lane' | 'worktree' | 'home' | 'branch'>): string {
    const id = this.sql.nextId('r');
    this.sql.insert('runs', { ...run, id, startedAt: Date.now() });
    return id;
  }

  get(id: string): Run | undefined {
    return this.select('WHERE id = ?', id)[0];
  }

  unfinished(workflow: string, lane: string): Run | undefined {
    return this.select("WHERE workflow = ? AND lane = ? AND status = 'running'", workflow, lane)[0];
  }

  /** The unfinished runs that work on this worktree or were started from it, newest first. */
  unfinishedIn(worktree: string): Run[] {
    return this.select("WHERE status = 'running' AND ? IN (worktree, home) ORDER BY rowid DESC", worktree);
  }

  drivenBy(session: string): Run[] {
    return this.select('WHERE session = ? ORDER BY rowid DESC', session);
  }

  latestIn(worktree: string): Run | undefined {
    return this.select("WHERE worktree = ? ORDER BY status = 'abandoned', rowid DESC LIMIT 1", worktree)[0];
  }

  /** Newest first. */
  ofWorkflow(workflow: string): Run[] {
    return this.select('WHERE workflow = ? ORDER BY rowid DESC', workflow);
  }

  /** Newest first. */
  all(): Run[] {
    return this.recent(-1);
  }

  recent(limit: number): Run[] {
    return this.select('ORDER BY rowid DESC LIMIT ?', limit);
  }

  update(id: string, changes: Partial<Pick<Run, 'phase' | 'session' | 'lease' | 'home'>>): void {
    this.sql.update('runs', id, changes);
  }

  end(id: string, status: 'done' | 'abandoned', outcome: Outcome): void {
    this.sql.update('runs', id, { status, outcome: JSON.stringify(outcome), phase: null, endedAt: Date.now() });
    this.sql.changed('runs', id);
  }

  /** Boxed, so that a stored `undefined` differs from an effect that has not happened. */
  effect<T>(run: string, key: string): { value: T } | undefined {
    return this.sql.json<{ value: T }>('SELECT value FROM effects WHERE run = ? AND key = ?', run, key)[0];
  }

  /** The results of the run's effects that are a text of a few lines, such as a path. */
  shortTexts(run: string): string[] {
    const text = `SELECT value -> 'value' FROM effects WHERE run = ? AND length(value) < 4096 AND value GLOB '{"value":"*'`;
    return this.sql.json<string>(text, run);
  }

  /** The run's input and the results of its effects, as JSON. */
  effectTexts(run: string): string[] {
    return this.sql.all<{ value: string }>('SELECT value FROM effects WHERE run = ?', run).map(({ value }) => value);
  }

  forgetEffect(run: string, key: string): void {
    this.sql.run('DELETE FROM effects WHERE run = ? AND key = ?', run, key);
  }

  /** The keys of the effects whose result is this report's path, or an outcome with it. */
  effectsReporting(run: string, report: string): string[] {
    const text =
      "SELECT json_quote(key) FROM effects WHERE run = ? AND ? IN (value ->> '$.value', value ->> '$.value.report')";
    return this.sql.json<string>(text, run, report);
  }

  /** Returns the value as a replay will read it. */
  saveEffect<T>(run: string, key: string, value: T): T {
    const text = JSON.stringify({ value });
    this.sql.insert('effects', { run, key, value: text });
    return (JSON.parse(text) as { value: T }).value;
  }
}
