import { fileRole } from '../../context/file-role.ts';
import type { Flow } from '../../engine/flow.ts';
import { isMusterError } from '../../errors.ts';
import { gateErrors } from '../../gates/compare-gates.ts';
import { diffFiles } from '../../git/diff.ts';
import type { Repository } from '../../git/repository.ts';
import { scopeMatcher } from '../../tasks/scope.ts';
import { listSome } from '../../text/count.ts';
import { commandsOf } from '../editing/baseline.ts';
import { changeFaults } from '../editing/change-faults.ts';
import { commitTask, type TaskChange } from './git/task-change.ts';
import type { TaskWork } from './goal.ts';
import { taskGates } from './task-gates.ts';

/** With no errors, there is a change that is fit for review. */
export interface CheckedTask {
  change?: TaskChange;
  errors: string[];
  allowed: string[];
  note?: string;
}

/** Commits the engineer's work on the task's branch, and holds it to everything that needs no judgement. */
export function checkTask(flow: Flow, work: TaskWork): CheckedTask {
  const { task, baseline, allowed } = work;
  const gates = baseline.gates.length > 0 ? ` and run the gates: ${commandsOf(baseline.gates)}` : '';
  task.state = 'checking';
  task.waitsFor = 'its commit and gates';
  return flow.exec(`check-${task.round}`, `Commit ${task.id}${gates}`, async () => {
    try {
      return await check(flow.repo, work);
    } catch (error) {
      // Such as a worktree that has left its branch. That fails this round, and the other tasks go on.
      if (isMusterError(error)) return { errors: [error.message], allowed };
      throw error;
    }
  });
}

async function check(repo: Repository, work: TaskWork): Promise<CheckedTask> {
  const { goal, task, place, plan, step, baseline, sentBack } = work;
  const refused = (error: string): CheckedTask => ({ errors: [error], allowed: work.allowed });
  const kind = task.corrective ? 'fix' : 'feat';
  const made = commitTask(goal, place, { kind, subject: task.title, body: plan.steps[step]?.details.split('\n\n')[0] });
  if ('refused' in made) return refused(made.refused);
  const { change } = made;
  if (!change) return refused('No file was changed. Describing a change does not make it.');
  if (change.identity === sentBack) return { ...refused(UNCHANGED), change };

  const inScope = scopeMatcher(task.scope);
  const existing = repo.listFiles(change.base);
  const mayChange = (path: string): boolean =>
    task.engineer === 'person' || work.allowed.includes(path) || (fileRole(path) === 'test' && !existing.has(path));
  const beyond = change.files.filter((path) => !inScope(path));
  const strays = beyond.filter((path) => !mayChange(path));
  const allowed = [...new Set([...work.allowed, ...beyond.filter(mayChange)])];
  const errors = changeFaults(diffFiles(repo, change.base, change.head));
  if (strays.length > 0) {
    errors.unshift(
      `The change goes outside the task's scope. Make these as they are in ${change.base.slice(0, 12)}: ${listSome(strays, 20)}.`,
    );
  }
  if (errors.length > 0) return { change, errors, allowed };
  const { report, undone } = await taskGates(goal, repo, baseline.gates, baseline.report);
  const worse = gateErrors(report, baseline.report);
  return { change, errors: worse ? [worse] : [], allowed, note: undone };
}

export const UNCHANGED = 'Nothing was changed since the last round.';
