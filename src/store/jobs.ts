import type { Sql } from './sql.ts';

export interface Job {
  /** The run's id, a dot, and the job's name: "r7.security-1". */
  id: string;
  run: string;
  phase: string;
  agent: string;
  model: string;
  state: 'pending' | 'running' | 'done' | 'failed';
  attempt: number;
  /** How often this attempt's report was sent back. */
  returns: number;
  /** 1 once the main model has been told to start this attempt. */
  announced: number;
  /** The process or conversation that started this attempt. */
  owner: string | null;
  /** The Agent tool call that started this attempt, and the subagent that it made. */
  launch: string | null;
  agentId: string | null;
  /** JSON. Until the job is done, the valid part of the last report that was sent back. */
  report: string | null;
  failure: string | null;
  startedAt: number | null;
  endedAt: number | null;
  /** JSON of a `Grant`. Null for a job that only reads. */
  edits: string | null;
}

/** What a job that edits or runs code is allowed. */
export interface Grant {
  /** The worktree that it works in, which paths start from. */
  root: string;
  scope: string[];
  newTests?: boolean;
  commands: string[];
  /** The new test files that it was the first to write. They outlast a lost attempt, as the files do. */
  claims?: string[];
}

export class Jobs {
  constructor(private readonly sql: Sql) {}

  create(job: Pick<Job, 'id' | 'run' | 'phase' | 'agent' | 'model'>, grant?: Grant): void {
    this.sql.insert('jobs', { ...job, edits: grant ? JSON.stringify(grant) : null });
  }

  get(id: string): Job | undefined {
    return this.sql.get<Job>('SELECT * FROM jobs WHERE id = ?', id);
  }

  ofAgent(agentId: string): Job | undefined {
    return this.sql.get<Job>('SELECT * FROM jobs WHERE agentId = ?', agentId);
  }

  ofRun(run: string): Job[] {
    return this.sql.all<Job>('SELECT * FROM jobs WHERE run = ? ORDER BY rowid', run);
  }

  /** An owner's running jobs that edit, whose subagent is not known yet. */
  unmatchedEditors(owner: string): Job[] {
    const text = "SELECT * FROM jobs WHERE agentId IS NULL AND state = 'running' AND edits IS NOT NULL AND owner = ?";
    return this.sql.all<Job>(text, owner);
  }

  /** The new test files, outside its scope, that a job was allowed to write. It may not have written them all. */
  claimsOf(id: string): string[] {
    return grantOf(this.get(id))?.claims ?? [];
  }

  update(id: string, changes: Partial<Omit<Job, 'id' | 'run'>>): void {
    this.sql.update('jobs', id, changes);
  }
}

export function grantOf(job: Job | undefined): Grant | undefined {
  return job?.edits ? (JSON.parse(job.edits) as Grant) : undefined;
}

export function isSettled(job: Job): boolean {
  return job.state === 'done' || job.state === 'failed';
}
