import type { Sql } from './sql.ts';
import type { Task } from './tasks.ts';

export interface Checkpoint {
  id: string;
  label: string;
  /** A commit of the working tree, kept under `refs/muster/checkpoints/`. */
  commit: string;
  branch: string | null;
  task: Task | null;
  at: number;
}

export class Checkpoints {
  constructor(private readonly sql: Sql) {}

  add(worktree: string, fields: Omit<Checkpoint, 'id'>): Checkpoint {
    const checkpoint = { id: this.sql.nextId('c'), ...fields };
    this.sql.insert('checkpoints', { id: checkpoint.id, worktree, data: JSON.stringify(checkpoint) });
    return checkpoint;
  }

  /** Of every worktree. */
  all(): Checkpoint[] {
    return this.sql.json<Checkpoint>('SELECT data FROM checkpoints ORDER BY rowid');
  }

  remove(id: string): void {
    this.sql.run('DELETE FROM checkpoints WHERE id = ?', id);
  }

  /** Newest first. */
  in(worktree: string, limit = -1): Checkpoint[] {
    return this.sql.json<Checkpoint>(
      'SELECT data FROM checkpoints WHERE worktree = ? ORDER BY rowid DESC LIMIT ?',
      worktree,
      limit,
    );
  }
}
