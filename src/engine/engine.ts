import { MusterError } from '../errors.ts';
import { Repository } from '../git/repository.ts';
import { isSettled, type Job } from '../store/jobs.ts';
import type { Outcome, Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { maskSecrets } from '../text/secrets.ts';
import { type Receipt, receive, requeue } from './attempts.ts';
import { checkReply } from './check-reply.ts';
import { Flow, type Needs, Suspension } from './flow.ts';
import { handOut } from './hand-out.ts';
import { keepReports } from './keep-reports.ts';
import { withLease } from './lease.ts';
import { execKey, isLiveProcess, isProcess, runOwner, sessionOwner, thisProcess } from './owner.ts';
import { MAX_AT_ONCE, type Step } from './step.ts';
import { forgetTold } from './told.ts';
import { INPUT, type Request, type Workflow, type Workspace } from './workflow.ts';

const LONGEST_ANSWER = 4000;

export interface Starter {
  /** The folder whose `.muster/jobs` takes the briefs. */
  home: string;
  /** The conversation that will drive the run, if one will. */
  session: string | null;
  warn(message: string): void;
}

/** Starts runs and moves them on. It knows a workflow only as a function to replay. */
export class Engine {
  readonly store: Store;

  constructor(
    private readonly workspace: Workspace,
    private readonly workflows: readonly Workflow[],
  ) {
    this.store = workspace.store;
  }

  /** Resumes the lane's unfinished run where that serves the request, and else replaces it. */
  start(workflow: Workflow, request: Request, { home, session, warn }: Starter): Step {
    const prepared = workflow.prepare(this.workspace, request, warn);
    if ('summary' in prepared) return { step: 'done', run: null, ...prepared };
    const { runs, events } = this.store;
    const { lane, branch, input } = prepared;
    const id = this.store.transaction(() => {
      const earlier = runs.unfinished(workflow.name, lane);
      if (earlier && !request.flags.fresh && prepared.resumes(runs.effect(earlier.id, INPUT)?.value)) {
        this.takeOver(earlier, home, session);
        if (request.flags.yes) this.store.notes.set(`yes:${earlier.id}`, true);
        return earlier.id;
      }
      if (earlier) {
        this.abandon(earlier.id, 'a new run replaced it');
        if (!request.flags.fresh)
          warn(`The unfinished ${earlier.id} was for other code or options, so it was dropped.`);
      }
      const created = runs.create({ workflow: workflow.name, lane, branch, home, worktree: this.workspace.repo.root });
      runs.saveEffect(created, INPUT, input);
      runs.update(created, { session });
      if (request.flags.yes) this.store.notes.set(`yes:${created}`, true);
      events.log('run.started', { workflow: workflow.name }, created);
      return created;
    });
    return this.next(id);
  }

  /** Makes another driver the run's own. Agents of a conversation that has gone will never report. */
  takeOver(run: Run, home: string, session: string | null): void {
    this.store.runs.update(run.id, { session, home });
    for (const job of this.store.jobs.ofRun(run.id)) {
      const alive = isLiveProcess(job.owner) || (session !== null && job.owner === sessionOwner(session));
      if (job.state === 'running' && !alive) requeue(this.store, job.id);
    }
    this.store.events.log('run.resumed', {}, run.id);
  }

  abandon(id: string, why: string): void {
    this.end(id, 'abandoned', { verdict: null, summary: `${id} was abandoned: ${why}.`, report: null, ok: false });
    this.store.runs.update(id, { session: null });
  }

  /** While a run is paused, its agents may finish, and nothing new starts. */
  setPaused(id: string, paused: boolean): void {
    if (paused) this.store.notes.set(`paused:${id}`, true);
    else this.store.notes.delete(`paused:${id}`);
    forgetTold(this.store, id);
    this.store.events.log(paused ? 'run.paused' : 'run.unpaused', {}, id);
  }

  isPaused(id: string): boolean {
    return this.store.notes.get(`paused:${id}`) === true;
  }

  /** The current step. Safe to repeat. `atOnce` is how many agents the driver can run. */
  next(id: string, atOnce = MAX_AT_ONCE): Step {
    for (const job of this.store.jobs.ofRun(id)) {
      if (job.state === 'running' && isProcess(job.owner) && !isLiveProcess(job.owner)) requeue(this.store, job.id);
    }
    const { jobs, questions, commands, notices } = this.replay(id);
    const run = this.run(id);
    if (run.outcome) return { step: 'done', run: id, ...run.outcome };
    if (this.isPaused(id)) {
      const running = jobs.filter(({ job }) => job.state === 'running').map(({ job }) => job.id);
      return { step: 'wait', run: id, pending: running, why: `${id} is paused. \`muster goal resume\` goes on.` };
    }
    const pending = jobs.filter(({ job }) => job.state === 'pending');
    const ready = pending.slice(0, Math.max(0, atOnce - (jobs.length - pending.length)));
    if (ready[0]) {
      const spawned = ready.map(({ job, spec }) => handOut(run, job, spec));
      return { step: 'spawn', run: id, phase: ready[0].job.phase, jobs: spawned };
    }
    if (commands[0] && !this.isExecuting(id)) {
      return { step: 'exec', run: id, command: `muster exec ${id}`, what: commands[0].what };
    }
    if (questions[0]) {
      const { key: _, ...asked } = questions[0];
      return { step: 'ask', run: id, ...asked };
    }
    return { step: 'wait', run: id, pending: jobs.map(({ job }) => job.id), why: notices?.join('\n') || undefined };
  }

  /** Records an agent's reply, or sends it back. `objection` voids the whole reply. */
  submit(id: string, reply: string, objection?: string): Receipt {
    const job = this.job(id);
    if (isSettled(job)) return { status: 'late', state: job.state };
    const spec = this.replay(job.run).jobs.find((open) => open.job.id === id)?.spec;
    if (!spec) return { status: 'late', state: this.job(id).state };
    return receive(this.store, id, objection ? { faults: [objection] } : checkReply(id, spec, reply));
  }

  /** Does the work of the run's `exec` step, unless another process is at it. Reports are taken meanwhile. */
  async execute(id: string): Promise<void> {
    const { notes, runs, events } = this.store;
    if (!this.store.transaction(() => !this.isExecuting(id) && notes.set(execKey(id), thisProcess()))) return;
    try {
      const [command] = this.replay(id).commands;
      if (!command || this.isPaused(id)) return;
      events.log('exec.started', { key: command.key, what: command.what }, id);
      runs.saveEffect(id, command.key, await command.work());
      forgetTold(this.store, id);
      events.log('exec.done', { key: command.key }, id);
    } finally {
      notes.delete(execKey(id));
    }
  }

  questions(id: string): Needs['questions'] {
    return this.replay(id).questions;
  }

  /** Answers the run's first open question, or the one that has these words. */
  answer(id: string, choice: string, question?: string): void {
    const asked = this.questions(id).find((open) => open.question === (question ?? open.question));
    if (!asked) throw new MusterError(`${id} is not asking anything. Run \`muster next ${id}\` to see its step.`);
    const words = choice.trim();
    const listed = asked.options.find((candidate) => candidate.toLowerCase() === words.toLowerCase());
    if (words.length > LONGEST_ANSWER)
      throw new MusterError(`The answer is over ${LONGEST_ANSWER} characters. Shorten it.`);
    const option = listed ?? (asked.open && maskSecrets(words));
    if (!option) throw new MusterError(`"${choice}" is not an option. Answer one of: ${asked.options.join(', ')}.`);
    this.store.transaction(() => {
      if (this.store.runs.effect(id, asked.key)) return;
      this.store.runs.saveEffect(id, asked.key, option);
      forgetTold(this.store, id);
      this.store.events.log('answer', { question: asked.question, option }, id);
    });
  }

  run(id: string): Run {
    const run = this.store.runs.get(id);
    if (!run) throw new MusterError(`There is no run "${id}" in this repository. \`muster history\` lists them.`);
    return run;
  }

  job(id: string): Job {
    const job = this.store.jobs.get(id);
    if (!job) throw new MusterError(`There is no job "${id}" in this repository. \`muster next\` lists the open ones.`);
    return job;
  }

  private isExecuting(id: string): boolean {
    return isLiveProcess(this.store.notes.get<string>(execKey(id)) ?? null);
  }

  private end(id: string, status: 'done' | 'abandoned', outcome: Outcome): void {
    this.store.transaction(() => {
      if (this.run(id).status !== 'running') return;
      this.store.runs.end(id, status, outcome);
      // A task that the run opened would go on holding the worktree to its scope.
      this.store.tasks.change(this.run(id).worktree, (task) => {
        if (task.session === runOwner(id)) task.status = 'abandoned';
      });
      this.store.events.log(`run.${status}`, { verdict: outcome.verdict }, id);
      keepReports(this.store, this.run(id));
    });
  }

  /** Runs the workflow from the top until it ends or must wait. */
  private replay(id: string): Needs {
    const needs: Needs = { jobs: [], questions: [], commands: [], notices: [] };
    if (this.run(id).status !== 'running') return needs;
    return withLease(this.store, id, () => {
      const run = this.run(id);
      if (run.status !== 'running') return needs;
      const workflow = this.workflows.find(({ name }) => name === run.workflow);
      if (!workflow) throw new MusterError(`${id} is a "${run.workflow}" run, which needs a newer Muster. Update it.`);
      const { repo, store } = this.workspace;
      const workspace = { store, repo: repo.root === run.worktree ? repo : Repository.open(run.worktree) };
      try {
        this.end(id, 'done', workflow.run(new Flow(workspace, run, needs), store.runs.effect(id, INPUT)?.value));
      } catch (error) {
        if (!(error instanceof Suspension)) throw error;
      }
      return needs;
    });
  }
}
