import type { Finding, FindingStatus } from '../findings/finding.ts';
import type { Sql } from './sql.ts';

export class Findings {
  constructor(private readonly sql: Sql) {}

  nextId(): string {
    return this.sql.nextId('f');
  }

  get(id: string): { branch: string; finding: Finding } | undefined {
    const row = this.sql.get<{ branch: string; data: string }>('SELECT branch, data FROM findings WHERE id = ?', id);
    return row && { branch: row.branch, finding: JSON.parse(row.data) };
  }

  moveBranch(from: string, to: string): void {
    this.sql.run('UPDATE findings SET branch = ? WHERE branch = ?', to, from);
    this.sql.changed('findings', to);
  }

  onBranch(branch: string): Finding[] {
    return this.sql.json<Finding>('SELECT data FROM findings WHERE branch = ? ORDER BY rowid', branch);
  }

  /** The runs that first reported the branch's findings, newest first. */
  runsOn(branch: string): string[] {
    const text =
      "SELECT data -> 'firstRun' AS run FROM findings WHERE branch = ? GROUP BY run ORDER BY max(rowid) DESC";
    return this.sql.json<string>(text, branch);
  }

  /** Of every branch, oldest first. */
  withStatus(statuses: readonly FindingStatus[]): { branch: string; finding: Finding }[] {
    const text = "SELECT branch, data FROM findings WHERE data ->> 'status' IN (SELECT value FROM json_each(?))";
    const rows = this.sql.all<{ branch: string; data: string }>(`${text} ORDER BY rowid`, JSON.stringify(statuses));
    return rows.map(({ branch, data }) => ({ branch, finding: JSON.parse(data) }));
  }

  save(branch: string, finding: Finding): void {
    const text = 'INSERT INTO findings VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET data = excluded.data';
    this.sql.run(text, finding.id, branch, JSON.stringify(finding));
    this.sql.changed('findings', branch);
  }
}
