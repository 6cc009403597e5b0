import type { Sql } from './sql.ts';
import type { GateKind } from './tasks.ts';

const RUNS_KEPT = 1000;

export interface TestCounts {
  passed: number;
  failed: number;
  skipped: number;
}

export interface GateResult {
  kind: GateKind;
  command: string;
  source: string;
  outcome: 'pass' | 'fail' | 'timeout' | 'could-not-run';
  /** Null when a signal or the time limit ended it. */
  status: number | null;
  milliseconds: number;
  /** The telling part of the output, masked. Empty after a pass. */
  errors: string;
  /** Each failing test or diagnostic, named so that it compares across runs. A name can repeat. */
  failures: string[];
  tests?: TestCounts;
  /** Set when the output blames something that is not installed, which no tree records. */
  lacksDependency?: boolean;
  /** The tree that it ran on, and the paths in which it changed that tree. */
  tree: string;
  touched: string[];
  reused?: boolean;
}

export class GateRuns {
  constructor(private readonly sql: Sql) {}

  save(result: GateResult): void {
    this.sql.insert('gate_runs', { tree: result.tree, command: result.command, data: JSON.stringify(result) });
    this.sql.run('DELETE FROM gate_runs WHERE id <= last_insert_rowid() - ?', RUNS_KEPT);
  }

  trees(): string[] {
    return this.sql.json<string>('SELECT DISTINCT json_quote(tree) FROM gate_runs');
  }

  forget(trees: readonly string[]): void {
    this.sql.run('DELETE FROM gate_runs WHERE tree IN (SELECT value FROM json_each(?))', JSON.stringify(trees));
  }

  latest(tree: string, command: string): GateResult | undefined {
    const text = 'SELECT data FROM gate_runs WHERE tree = ? AND command = ? ORDER BY id DESC LIMIT 1';
    return this.sql.json<GateResult>(text, tree, command)[0];
  }
}
