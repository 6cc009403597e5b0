/** Entry N takes the store from schema version N to N + 1. A released entry is never edited. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) WITHOUT ROWID;

  CREATE TABLE runs (
    id TEXT NOT NULL UNIQUE,
    workflow TEXT NOT NULL,
    lane TEXT NOT NULL,
    worktree TEXT NOT NULL,
    home TEXT NOT NULL,
    branch TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'running',
    phase TEXT,
    outcome TEXT,
    session TEXT,
    lease TEXT,
    startedAt INTEGER NOT NULL,
    endedAt INTEGER
  );
  CREATE INDEX runs_by_session ON runs (session) WHERE session IS NOT NULL;
  CREATE UNIQUE INDEX one_run_per_lane ON runs (workflow, lane) WHERE status = 'running';

  CREATE TABLE effects (
    run TEXT NOT NULL REFERENCES runs (id),
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    UNIQUE (run, key)
  );

  CREATE TABLE jobs (
    id TEXT NOT NULL UNIQUE,
    run TEXT NOT NULL REFERENCES runs (id),
    phase TEXT NOT NULL,
    agent TEXT NOT NULL,
    model TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'pending',
    attempt INTEGER NOT NULL DEFAULT 1,
    returns INTEGER NOT NULL DEFAULT 0,
    announced INTEGER NOT NULL DEFAULT 0,
    owner TEXT,
    launch TEXT,
    agentId TEXT,
    report TEXT,
    failure TEXT,
    startedAt INTEGER,
    endedAt INTEGER
  );
  CREATE INDEX jobs_by_run ON jobs (run);
  CREATE INDEX jobs_by_agent ON jobs (agentId) WHERE agentId IS NOT NULL;

  CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    type TEXT NOT NULL,
    run TEXT,
    data TEXT NOT NULL
  );
  CREATE INDEX events_by_run ON events (run) WHERE run IS NOT NULL;

  CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE findings (id TEXT NOT NULL UNIQUE, branch TEXT NOT NULL, data TEXT NOT NULL);
  CREATE INDEX findings_by_branch ON findings (branch);

  CREATE TABLE reviews (
    id INTEGER PRIMARY KEY,
    run TEXT NOT NULL REFERENCES runs (id),
    branch TEXT NOT NULL,
    byAgents INTEGER NOT NULL,
    folder TEXT NOT NULL,
    result TEXT NOT NULL
  );
  CREATE INDEX reviews_by_run ON reviews (run);
  CREATE INDEX reviews_by_branch ON reviews (branch);

  CREATE TABLE coverage (
    branch TEXT NOT NULL,
    run TEXT NOT NULL REFERENCES runs (id),
    data TEXT NOT NULL
  );
  CREATE INDEX coverage_by_branch ON coverage (branch);
  `,
  `
  CREATE TABLE tasks (id TEXT NOT NULL UNIQUE, worktree TEXT NOT NULL, status TEXT NOT NULL, data TEXT NOT NULL);
  CREATE UNIQUE INDEX one_task_per_worktree ON tasks (worktree) WHERE status = 'open';

  CREATE TABLE checkpoints (id TEXT NOT NULL UNIQUE, worktree TEXT NOT NULL, data TEXT NOT NULL);
  CREATE INDEX checkpoints_by_worktree ON checkpoints (worktree);
  `,
  `
  CREATE TABLE blob_facts (blob TEXT NOT NULL, kind TEXT NOT NULL, value TEXT NOT NULL, UNIQUE (blob, kind));
  `,
  `
  ALTER TABLE jobs ADD COLUMN edits TEXT;

  CREATE TABLE gate_runs (id INTEGER PRIMARY KEY, tree TEXT NOT NULL, command TEXT NOT NULL, data TEXT NOT NULL);
  CREATE INDEX gate_runs_by_tree ON gate_runs (tree);

  CREATE TABLE knowledge (key TEXT NOT NULL UNIQUE, data TEXT NOT NULL);
  `,
  `
  CREATE TABLE maps (run TEXT NOT NULL UNIQUE REFERENCES runs (id), branch TEXT NOT NULL, data TEXT NOT NULL);
  CREATE TABLE ticks (branch TEXT NOT NULL, path TEXT NOT NULL, state TEXT NOT NULL, UNIQUE (branch, path, state));
  `,
];
