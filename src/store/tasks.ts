import type { Sql } from './sql.ts';

export const TIERS = ['haiku', 'sonnet', 'opus', 'council'] as const;
export type Tier = (typeof TIERS)[number];

export type GateKind = 'test' | 'typecheck' | 'lint' | 'build' | 'security' | 'coverage';

/** A gate's latest run. */
export interface Gate {
  outcome: 'pass' | 'fail' | 'unknown' | 'could-not-run';
  command: string;
  /** The working tree that it ran on. A pass holds for that tree alone. */
  tree: string;
  errors: string[];
  /** Set from a red run until a pass: the tree of the last red run, and how many failures have counted in a row. */
  red?: { tree: string; streak: number; beforeTask: boolean };
}

export interface Task {
  id: string;
  worktree: string;
  status: 'open' | 'done' | 'blocked' | 'abandoned';
  /** The conversation that started it or, for a task started in a terminal, first worked on it. */
  session: string | null;
  title: string;
  scope: string[];
  criteria: string[];
  eco: boolean;
  tier: Tier;
  escalations: { to: Tier; gate: GateKind; at: number }[];
  iterations: { used: number; allowed: number };
  gates: Partial<Record<GateKind, Gate>>;
  /** The working tree when the task began, and when a hook last looked. */
  startTree: string;
  lastTree: string;
  /** Set when a change is too risky to end the task without a review that starts after this time. */
  needsReview?: { why: string; since: number };
  startedAt: number;
}

export class Tasks {
  constructor(private readonly sql: Sql) {}

  nextId(): string {
    return this.sql.nextId('t');
  }

  get(id: string): Task | undefined {
    return this.sql.json<Task>('SELECT data FROM tasks WHERE id = ?', id)[0];
  }

  openIn(worktree: string): Task | undefined {
    return this.sql.json<Task>("SELECT data FROM tasks WHERE worktree = ? AND status = 'open'", worktree)[0];
  }

  allOpen(): Task[] {
    return this.sql.json<Task>("SELECT data FROM tasks WHERE status = 'open'");
  }

  save(task: Task): void {
    const text =
      'INSERT INTO tasks VALUES (?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET status = excluded.status, data = excluded.data';
    this.sql.run(text, task.id, task.worktree, task.status, JSON.stringify(task));
  }

  /** Changes the worktree's open task in one transaction, since hooks fire in parallel. Nothing if there is none. */
  change<T>(worktree: string, edit: (task: Task) => T): T | undefined {
    const work = (): T | undefined => {
      const task = this.openIn(worktree);
      if (!task) return undefined;
      const result = edit(task);
      this.save(task);
      return result;
    };
    return this.sql.db.transaction(work).immediate();
  }
}
