import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BlobFacts } from './blob-facts.ts';
import { Checkpoints } from './checkpoints.ts';
import { connect, isDamage, setAside } from './connect.ts';
import { Events } from './events.ts';
import { Findings } from './findings.ts';
import { GateRuns } from './gate-runs.ts';
import { Jobs } from './jobs.ts';
import { Knowledge } from './knowledge.ts';
import { Maps } from './maps.ts';
import { Notes } from './notes.ts';
import { Reviews } from './reviews.ts';
import { Runs } from './runs.ts';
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

  /** Takes the write lock at once, so that what `work` reads stays true until it commits. */
  transaction<T>(work: () => T): T {
    return this.sql.db.transaction(work).immediate();
  }

  /** Changes whenever another connection has written. */
  foreignVersion(): number {
    return this.sql.db.pragma('data_version', { simple: true }) as number;
  }

  isSound(): boolean {
    try {
      return this.sql.db.pragma('integrity_check', { simple: true }) === 'ok';
    } catch (error) {
      if (isDamage(error)) return false;
      throw error;
    }
  }

  close(): void {
    this.sql.db.close();
  }
}
