import type { ReviewResult } from '../report/review-result.ts';
import type { Sql } from './sql.ts';

export interface StoredReview {
  id: number;
  folder: string;
  result: ReviewResult;
}

/** What one complete review examined, and how closely. */
export interface Coverage {
  /** The real commit under the review. Once a rebase or an amend takes it off the branch, the code is read again. */
  commit: string | null;
  /** The revision that was reviewed, from which renames are followed. */
  head?: string;
  depth: ReviewResult['depth'];
  /** How many agents had each focus. */
  team: Record<string, number>;
  requirements: string | null;
  /** Each file's change, from one blob to another. In a review of the whole branch, `base` is its blob at the base. */
  files: { path: string; from: string | null; to: string | null; modeChange?: string; base?: string | null }[];
}

export class Reviews {
  constructor(private readonly sql: Sql) {}

  private select(clause: string, value: string): StoredReview[] {
    const text = `SELECT id, folder, result FROM reviews ${clause}`;
    const rows = this.sql.all<{ id: number; folder: string; result: string }>(text, value);
    return rows.map((row) => ({ ...row, result: JSON.parse(row.result) }));
  }

  save(folder: string, result: ReviewResult): void {
    const { run, target, depth } = result;
    const byAgents = Number(depth !== 'checks');
    this.sql.insert('reviews', { run, branch: target.branch, byAgents, folder, result: JSON.stringify(result) });
    this.sql.changed('runs', run);
  }

  ofRun(run: string): StoredReview[] {
    return this.select('WHERE run = ? ORDER BY id', run);
  }

  inFolder(folder: string): StoredReview | undefined {
    return this.select('WHERE folder = ? ORDER BY id DESC LIMIT 1', folder)[0];
  }

  /** A run of the built-in checks alone is not a review of the branch. */
  latestOn(branch: string): StoredReview | undefined {
    return this.select('WHERE branch = ? AND byAgents ORDER BY id DESC LIMIT 1', branch)[0];
  }

  /** The branches that agents have reviewed. */
  branches(): string[] {
    return this.sql.json<string>('SELECT DISTINCT json_quote(branch) FROM reviews WHERE byAgents');
  }

  /** The runs in which agents reviewed the branch, newest first. */
  runsOn(branch: string): string[] {
    return this.sql.json<string>(
      'SELECT json_quote(run) FROM reviews WHERE branch = ? AND byAgents ORDER BY id DESC',
      branch,
    );
  }

  moveBranch(from: string, to: string): void {
    const text = "UPDATE reviews SET branch = ?, result = json_set(result, '$.target.branch', ?) WHERE branch = ?";
    this.sql.run(text, to, to, from);
    this.sql.run('UPDATE coverage SET branch = ? WHERE branch = ?', to, from);
    for (const run of this.runsOn(to)) this.sql.changed('runs', run);
  }

  /** Whether a complete review by agents, started in this worktree after that time, exists. */
  completedSince(worktree: string, time: number): boolean {
    const text = 'SELECT 1 FROM coverage JOIN runs ON runs.id = coverage.run WHERE worktree = ? AND startedAt >= ?';
    return this.sql.get(text, worktree, time) !== undefined;
  }

  cover(branch: string, run: string, coverage: Coverage): void {
    this.sql.insert('coverage', { branch, run, data: JSON.stringify(coverage) });
  }

  coverageBy(run: string): { branch: string; coverage: Coverage }[] {
    const rows = this.sql.all<{ branch: string; data: string }>(
      'SELECT branch, data FROM coverage WHERE run = ? ORDER BY rowid',
      run,
    );
    return rows.map(({ branch, data }) => ({ branch, coverage: JSON.parse(data) }));
  }

  /** Oldest first. */
  coverageOf(branch: string): Coverage[] {
    return this.sql.json<Coverage>('SELECT data FROM coverage WHERE branch = ? ORDER BY rowid', branch);
  }
}
