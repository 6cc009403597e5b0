import { findGates } from '../../gates/find-gates.ts';
import { openWorktree } from '../../git/worktrees.ts';
import { clip } from '../../text/clip.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { type Baseline, ranTestGate } from '../editing/baseline.ts';
import type { BoardTask } from './board.ts';
import { openTaskWorktree, type TaskWorktree } from './git/open-worktree.ts';
import type { Goal } from './goal.ts';
import { taskGates } from './task-gates.ts';
import { isTakenOver } from './watch/taken-over.ts';

type Opened = { place: TaskWorktree; baseline: Baseline };

/** Makes the task's worktree, sets it up and takes its baseline. Nothing if that failed and the user gave up. */
export function openTask(goal: Goal, task: BoardTask): Opened | undefined {
  const { flow, config, schedule } = goal;
  const setup = config.goal.setup.trim();
  const what = `Open a worktree for ${task.id}${setup && `, run ${maskSecrets(setup)}`} and take a baseline of the gates`;
  for (let attempt = 1; ; attempt++) {
    const name = `open-${attempt}`;
    const key = `${task.id}.${name}`;
    if (!flow.recalled(key) && !isTakenOver(flow.store, flow.run.id, task.id)) schedule.enter(task, name);
    task.state = 'preparing';
    task.waitsFor = 'its worktree';
    const opened = flow.exec(key, what, () => open(goal, task));
    task.worktree = opened.place.root;
    task.branch = opened.place.branch;
    task.feedback = 'failure' in opened ? opened.failure : null;
    if (!('failure' in opened)) return opened;
    task.state = 'escalated';
    schedule.leave(task, name);
    const question = `${task.id} cannot begin. ${clip(opened.failure, 1000)}\nDrop it, with the tasks that need it, or retry?`;
    if (schedule.ask(task, `${name}-failed`, question, ['drop', 'retry'], 'ask') === 'drop') return undefined;
  }
}

async function open(goal: Goal, { id }: BoardTask): Promise<Opened | { place: TaskWorktree; failure: string }> {
  const { flow, config } = goal;
  const setup = { command: config.goal.setup, timeoutSeconds: config.gates.timeout_seconds };
  const { setupFailure, ...place } = await openTaskWorktree(flow.repo, goal, id, setup);
  if (setupFailure) return { place, failure: setupFailure };
  const repo = openWorktree(place.root);
  // Found before the engineer begins, so that no edit can choose the commands that judge it.
  const gates = findGates(repo, config);
  const { report } = await taskGates(goal, repo, gates);
  const origin = repo.git(['rev-parse', 'HEAD']);
  const hasTests = ranTestGate(report);
  return { place, baseline: { checkpoint: origin, origin, branch: place.branch, gates, report, hasTests } };
}
