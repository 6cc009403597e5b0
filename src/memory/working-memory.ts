import { awaitsAcceptance, type Finding, isShown, isUnsettled } from '../findings/finding.ts';
import { rank } from '../findings/weight.ts';
import type { Location } from '../git/locate.ts';
import { checkedOutBranch } from '../git/ref-files.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import type { Task } from '../store/tasks.ts';
import { type Driver, driverOf } from './working-driver.ts';

export interface UnfinishedRun extends Pick<Run, 'id' | 'workflow' | 'branch' | 'phase'> {
  /** Of the jobs made so far. Later phases may add more. */
  jobs: { done: number; total: number };
  driver: Driver;
  /** The command that takes the run over and prints its step. */
  next: string;
}

/** What is unfinished in one worktree. */
export interface WorkingMemory {
  branch: string | null;
  /** The asking conversation's own first, then the newest. */
  runs: UnfinishedRun[];
  task: (Pick<Task, 'id' | 'title' | 'scope'> & { failing: string[]; own: boolean }) | null;
  /** The branch's open blocking findings, gravest first. */
  findings: Pick<Finding, 'id' | 'severity' | 'status' | 'path' | 'line' | 'title'>[];
  /** The command that goes on with the most pressing of these. */
  next: string;
}

/**
 * Read from the store each time, so it is never stale. Null when nothing is unfinished.
 * It starts no process, because a hook asks at every stop.
 */
export function workingMemory(store: Store, location: Location, session: string | null): WorkingMemory | null {
  const branch = checkedOutBranch(location) ?? null;
  const runs = store.runs
    .unfinishedIn(location.root)
    .map((run) => unfinished(store, run, session))
    .sort((a, b) => Number(b.driver === 'this-conversation') - Number(a.driver === 'this-conversation'));
  const task = store.tasks.openIn(location.root);
  const open = (branch === null ? [] : store.findings.onBranch(branch)).filter(
    (finding) => finding.class === 'blocking' && isShown(finding) && isUnsettled(finding),
  );
  if (runs.length === 0 && !task && open.length === 0) return null;
  const forFindings = open.every(awaitsAcceptance) ? 'muster findings' : '/muster:resolve';
  return {
    branch,
    runs,
    task: task
      ? {
          id: task.id,
          title: task.title,
          scope: task.scope,
          failing: Object.entries(task.gates).flatMap(([kind, { outcome }]) => (outcome === 'fail' ? [kind] : [])),
          own: (task.session ?? session) === session,
        }
      : null,
    findings: rank(open).map(({ id, severity, status, path, line, title }) => ({
      id,
      severity,
      status,
      path,
      line,
      title,
    })),
    next: runs[0]?.next ?? (task ? 'muster task show' : forFindings),
  };
}

/** Keeps the latest state in the store, and logs each change of it. With nothing to record, it writes nothing. */
export function recordWorkingMemory(store: Store, location: Location, session: string): void {
  const key = `memory:${location.root}`;
  const memory = workingMemory(store, location, session);
  if (!memory) {
    if (store.notes.get(key) !== undefined) store.notes.delete(key);
  } else if (store.notes.set(key, memory)) {
    const { branch, runs, task, findings, next } = memory;
    const ids = findings.map(({ id }) => id);
    store.events.log('memory.recorded', { session, branch, task: task?.id, findings: ids, next }, runs[0]?.id);
  }
}

function unfinished(store: Store, run: Run, session: string | null): UnfinishedRun {
  const { id, workflow, branch, phase } = run;
  const jobs = store.jobs.ofRun(id);
  return {
    id,
    workflow,
    branch,
    phase,
    jobs: { done: jobs.filter(({ state }) => state === 'done').length, total: jobs.length },
    driver: driverOf(store, run, jobs, session),
    next: `muster next ${id} --json`,
  };
}
