import type { Repository } from '../git/repository.ts';
import { isSettled, type Job } from '../store/jobs.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import type { JobResult, JobSpec, Workspace } from './workflow.ts';

/** Thrown to unwind a workflow that has reached something it must wait for. */
export class Suspension extends Error {}

/** What a suspended workflow waits for. */
export interface Needs {
  jobs: { job: Job; spec: JobSpec }[];
  questions: { key: string; question: string; options: string[]; open?: true }[];
  /** What it waits for the user to do, besides answering. */
  notices?: string[];
  commands: { key: string; what: string; work(): unknown }[];
  /** The only effects that an ended run may compute: those that write its report. */
  again?: readonly string[];
}

/** A workflow's door to the world. Each effect has a key and a stored result, so a replay repeats none. */
export class Flow implements Workspace {
  readonly repo: Repository;
  readonly store: Store;

  constructor(
    workspace: Workspace,
    readonly run: Run,
    private readonly needs: Needs,
    private readonly scope = '',
  ) {
    this.repo = workspace.repo;
    this.store = workspace.store;
  }

  /** An ended run is replayed only to render its report again. */
  get hasEnded(): boolean {
    return this.run.status !== 'running';
  }

  /** A part of the run with keys and job names of its own, so that a workflow can be called more than once. */
  within(name: string, repo: Repository = this.repo): Flow {
    return new Flow({ repo, store: this.store }, this.run, this.needs, `${this.scope}${name}.`);
  }

  /** Takes each part as far as it can go, and waits until all have ended. */
  all<T>(parts: readonly (() => T)[]): T[] {
    const results: T[] = [];
    for (const part of parts) {
      try {
        results.push(part());
      } catch (error) {
        if (!(error instanceof Suspension)) throw error;
      }
    }
    if (results.length < parts.length) throw new Suspension();
    return results;
  }

  /** Waits for another part of the run, or for something outside it. The next replay looks again. */
  suspend(forUser?: string): never {
    if (forUser) this.needs.notices?.push(forUser);
    throw new Suspension();
  }

  /** The result of an effect, if it has happened. */
  recalled<T>(key: string): { value: T } | undefined {
    return this.store.runs.effect<T>(this.run.id, this.scope + key);
  }

  /** Computes a value once. A crash before it is stored computes it again, so that must be harmless. */
  once<T>(key: string, compute: () => T): T {
    const stored = this.recalled<T>(key);
    if (stored) return stored.value;
    if (this.hasEnded && !this.needs.again?.includes(this.scope + key)) throw new Suspension();
    return this.store.runs.saveEffect(this.run.id, this.scope + key, compute());
  }

  /** Like `once`, for writes to the store: they and the result commit together. */
  atomically<T>(key: string, write: () => T): T {
    const stored = this.recalled<T>(key);
    return stored ? stored.value : this.store.transaction(() => this.once(key, write));
  }

  /**
   * Like `once`, for work that no hook may do: the project's own commands, and whatever takes long. It waits for an
   * `exec` step, and runs with no lease held, so it must not use this flow's effects. `what` tells the user what runs.
   */
  exec<T>(key: string, what: string, work: () => T | Promise<T>): T {
    const stored = this.recalled<T>(key);
    if (stored) return stored.value;
    this.needs.commands.push({ key: this.scope + key, what, work });
    throw new Suspension();
  }

  /** Waits until each job has a report or has failed. */
  jobs<Report>(phase: string, specs: JobSpec<Report>[]): JobResult<Report>[] {
    const { jobs } = this.store;
    const load = (): { job: Job; spec: JobSpec<Report> }[] =>
      specs.flatMap((spec) => {
        const job = jobs.get(this.idOf(spec));
        return job ? [{ job, spec }] : [];
      });
    let group = load();
    if (group.length < specs.length) {
      this.create(phase, specs);
      group = load();
    }
    const open = group.filter(({ job }) => !isSettled(job));
    if (open.length > 0) {
      this.needs.jobs.push(...open);
      throw new Suspension();
    }
    return group.map(({ job: { id, state, report, failure }, spec: { name } }) =>
      state === 'done' && report !== null
        ? { id, name, report: JSON.parse(report) as Report }
        : { id, name, failure: failure ?? 'no report' },
    );
  }

  /** Waits for the user to choose, unless they gave `--yes`, which takes the first option. */
  ask<Option extends string>(key: string, question: string, options: [Option, ...Option[]]): Option {
    return this.pose(key, { question, options }) as Option;
  }

  /** Like `ask`, but the user may also answer in their own words. */
  askOpenly(key: string, question: string, options: [string, ...string[]]): string {
    return this.pose(key, { question, options, open: true });
  }

  private pose(key: string, asked: { question: string; options: [string, ...string[]]; open?: true }): string {
    const stored = this.recalled<string>(key);
    if (stored) return stored.value;
    if (this.store.notes.get(`yes:${this.run.id}`)) return this.once(key, () => asked.options[0]);
    this.needs.questions.push({ key: this.scope + key, ...asked });
    throw new Suspension();
  }

  private idOf(spec: JobSpec): string {
    return `${this.run.id}.${this.scope}${spec.name}`;
  }

  private create(phase: string, specs: JobSpec[]): void {
    const run = this.run.id;
    this.store.transaction(() => {
      for (const spec of specs) {
        const id = this.idOf(spec);
        if (this.store.jobs.get(id)) continue;
        const grant = spec.edits && { ...spec.edits, root: this.repo.root };
        this.store.jobs.create({ id, run, phase, agent: `muster:${spec.role}`, model: spec.model }, grant);
      }
      this.store.runs.update(run, { phase });
      this.store.events.log('phase', { phase, jobs: specs.length }, run);
    });
  }
}
