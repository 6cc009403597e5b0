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
}

export class Jobs {
  constructor(private readonly sql: Sql) {}

  create(job: Pick<Job, 'id' | 'run' | 'phase' | 'agent' | 'model'>): void {
    this.sql.insert('jobs', job);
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

  update(id: string, changes: Partial<Omit<Job, 'id' | 'run'>>): void {
    this.sql.update('jobs', id, changes);
  }
}

export function isSettled(job: Job): boolean {
  return job.state === 'done' || job.state === 'failed';
}
