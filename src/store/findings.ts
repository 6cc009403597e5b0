import type { Finding } from '../findings/finding.ts';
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
  }

  onBranch(branch: string): Finding[] {
    return this.sql.json<Finding>('SELECT data FROM findings WHERE branch = ? ORDER BY rowid', branch);
  }

  save(branch: string, finding: Finding): void {
    const text = 'INSERT INTO findings VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET data = excluded.data';
    this.sql.run(text, finding.id, branch, JSON.stringify(finding));
  }
}
