import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../errors.ts';
import { BlobFacts } from './blob-facts.ts';
import { Checkpoints } from './checkpoints.ts';
import { connect, setAside } from './connect.ts';
import { Copies } from './copies.ts';
import { Events } from './events.ts';
import { Findings } from './findings.ts';
import { GateRuns } from './gate-runs.ts';
import { Jobs } from './jobs.ts';
import { Knowledge } from './knowledge.ts';
import { Maps } from './maps.ts';
import { Notes } from './notes.ts';
import { Reviews } from './reviews.ts';
import { Runs } from './runs.ts';
import { isDamage } from './soundness.ts';
import { Sql } from './sql.ts';
import { sqliteReady } from './sqlite.ts';
import { Tasks } from './tasks.ts';

export function storePath(commonDir: string): string {
  return join(commonDir, 'muster', 'state.db');
}

/** The one truth about runs, shared by all worktrees of a repository. */
export class Store {
  readonly runs: Runs;
  readonly jobs: Jobs;
  readonly events: Events;
  readonly notes: Notes;
  readonly findings: Findings;
  readonly reviews: Reviews;
  readonly tasks: Tasks;
  readonly checkpoints: Checkpoints;
  readonly blobFacts: BlobFacts;
  readonly maps: Maps;
  readonly knowledge: Knowledge;
  readonly gateRuns: GateRuns;
  readonly copies: Copies;

  private constructor(private readonly sql: Sql) {
    this.runs = new Runs(sql);
    this.jobs = new Jobs(sql);
    this.events = new Events(sql);
    this.notes = new Notes(sql);
    this.findings = new Findings(sql);
    this.reviews = new Reviews(sql);
    this.tasks = new Tasks(sql);
    this.checkpoints = new Checkpoints(sql);
    this.blobFacts = new BlobFacts(sql);
    this.maps = new Maps(sql);
    this.knowledge = new Knowledge(sql);
    this.gateRuns = new GateRuns(sql);
    this.copies = new Copies(sql, this);
  }

  static open(commonDir: string): Store {
    const file = storePath(commonDir);
    mkdirSync(dirname(file), { recursive: true });
    try {
      return new Store(new Sql(connect(file)));
    } catch (error) {
      throw isDamage(error) ? setAside(file) : error;
    }
  }

  /** For hooks, which create nothing where Muster was never used, and never wait for SQLite to compile. */
  static openIfUsed(commonDir: string): Store | null {
    return existsSync(storePath(commonDir)) && sqliteReady() ? Store.open(commonDir) : null;
  }

  /** An empty store that is kept nowhere. */
  static inMemory(): Store {
    return new Store(new Sql(connect(':memory:')));
  }

  /** A part that no hook uses, on this connection. As a field, it would be in every hook's bundle. */
  part<T>(Part: new (sql: Sql) => T): T {
    return new Part(this.sql);
  }

  /** Takes the write lock at once, so that what `work` reads stays true until it commits. */
  transaction<T>(work: () => T): T {
    const result = this.sql.db.transaction(work).immediate();
    if (!this.sql.db.inTransaction && this.sql.hasChanges()) this.refreshCopies();
    return result;
  }

  /** Like `transaction`, for a caller that sees to the runs' copies itself. */
  withoutCopies<T>(work: () => T): T {
    return this.transaction(() => {
      const result = work();
      this.sql.takeChanges();
      return result;
    });
  }

  /** Does `work` and then takes back whatever it wrote to the store. */
  trial<T>(work: () => T): T {
    const { db } = this.sql;
    const isNested = db.inTransaction;
    db.exec(isNested ? 'SAVEPOINT trial' : 'BEGIN IMMEDIATE');
    try {
      return work();
    } finally {
      if (db.inTransaction) db.exec(isNested ? 'ROLLBACK TO trial; RELEASE trial' : 'ROLLBACK');
      if (!isNested) this.sql.takeChanges();
    }
  }

  /** Under the lock, so that an older copy never replaces a newer one. */
  private refreshCopies(): void {
    try {
      this.sql.db.transaction(() => this.copies.refresh()).immediate();
    } catch (error) {
      // The change is committed, and must not be reported as failed. `muster sync` writes the copies later.
      if (!codeOf(error)?.startsWith('SQLITE_')) throw error;
    }
  }

  /** Changes whenever another connection has written. */
  foreignVersion(): number {
    return this.sql.db.pragma('data_version', { simple: true }) as number;
  }

  close(): void {
    this.sql.db.close();
  }
}
