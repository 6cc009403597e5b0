import { listSome } from '../../text/count.ts';
import type { BoardTask } from './board.ts';
import { escalateTask } from './escalate.ts';
import { type MergeResult, mergeTask } from './git/merge-task.ts';
import { removeTaskWorktree } from './git/remove-worktree.ts';
import type { Ending, Goal, TaskWork } from './goal.ts';
import { openTask } from './open-task.ts';
import { playRound } from './play-round.ts';
import type { GoalPlan } from './tasks-of.ts';
import { isTakenOver } from './watch/taken-over.ts';

/** Takes a task from waiting to its end. It is `plan`'s step at `step`. */
export function runTask(goal: Goal, task: BoardTask, plan: GoalPlan, step: number): void {
  const ending = goal.flow.once(`${task.id}.ended`, (): Ending => {
    const ended = seeThrough(goal, task, plan, step);
    return { ...ended, task: { ...task, waitsFor: null } };
  });
  goal.schedule.leave(task, 'ended');
  Object.assign(task, ending.task);
  goal.endings.set(task.id, ending);
}

function seeThrough(goal: Goal, task: BoardTask, plan: GoalPlan, step: number): Omit<Ending, 'task'> {
  const open = task.dependencies.filter((id) => !goal.endings.has(id));
  const lost = task.dependencies.filter((id) => (goal.endings.get(id)?.task.state ?? 'merged') !== 'merged');
  if (lost.length > 0) {
    task.state = 'dropped';
    task.feedback = `It needs ${lost.join(' and ')}, which did not merge.`;
    return { rounds: [] };
  }
  if (isTakenOver(goal.flow.store, goal.run, task.id)) task.engineer = 'person';
  if (open.length > 0) goal.schedule.block(task, open.join(', '));
  const opened = openTask(goal, task);
  if (opened) return devLoop({ goal, task, plan, step, ...opened, files: [], allowed: [] });
  task.state = 'failed';
  return { rounds: [] };
}

function devLoop(work: TaskWork): Omit<Ending, 'task'> {
  const { goal, task } = work;
  const { flow, config } = goal;
  const rounds: string[] = [];
  const notes: (string | undefined)[] = [];
  let handoff: string | undefined;
  let needsEngineer = true;
  let isHandedOver = false;
  for (task.round = 1; ; task.round++) {
    const key = `${task.id}.round-${task.round}`;
    const isPersons = (): boolean => isHandedOver || isTakenOver(flow.store, goal.run, task.id);
    task.engineer = flow.once(`${key}-person`, isPersons) ? 'person' : 'agent';
    // Stored whole, so that a replay does not enter a worktree that the merge is removing.
    const { round, scope } = flow.once(key, () => ({ round: playRound(work, needsEngineer), scope: task.scope }));
    task.scope = scope;
    work.files = round.change?.files ?? work.files;
    work.allowed = round.allowed ?? work.allowed;
    work.sentBack = round.unjudged ? undefined : (round.change?.identity ?? work.sentBack);
    handoff = round.handoff ?? handoff;
    needsEngineer = !round.unjudged;
    // What the gates wrote matters only where it may have been a person's edit.
    if (task.engineer === 'person') notes.push(round.note);

    const merged = round.approved ? merge(work) : undefined;
    if (merged?.outcome === 'merged') {
      Object.assign(task, { state: 'merged', feedback: null }, !merged.kept && { worktree: null, branch: null });
      const note = [...notes, merged.kept].filter(Boolean).join(' ');
      return { rounds: [...rounds, round.feedback], commit: merged.commit, handoff, note };
    }
    task.feedback = merged ? setback(work, merged) : round.feedback;
    rounds.push(task.feedback);
    if (merged?.outcome === 'changed-since-approval') needsEngineer = false;
    if (task.round < task.maxRounds) continue;

    const choice = escalateTask(goal, task);
    if (choice.to === 'give-up') {
      task.state = 'dropped';
      return { rounds };
    }
    task.maxRounds += config.review.dev.max_rounds;
    if (choice.to === 'retry') work.guidance = choice.guidance ?? work.guidance;
    isHandedOver ||= choice.to === 'take-over';
    needsEngineer ||= choice.to !== 'retry' || choice.guidance !== undefined;
  }
}

function merge({ goal, task, place, baseline }: TaskWork): MergeResult & { kept?: string } {
  const { flow, config } = goal;
  task.state = 'merging';
  task.waitsFor = 'its merge';
  const what = `Merge ${task.id} into ${goal.branch}, running the gates again if that has moved`;
  return flow.exec(`${task.id}.merge-${task.round}`, what, async () => {
    const gates = { commands: baseline.gates, baseline: baseline.report, timeoutSeconds: config.gates.timeout_seconds };
    const result = await mergeTask(flow, goal, place, gates);
    if (result.outcome !== 'merged') return result;
    const removal = removeTaskWorktree(flow.repo, goal, place);
    return removal.removed ? result : { ...result, kept: removal.why };
  });
}

/** Readies the next round after an approved change did not merge, and gives its feedback. */
function setback(work: TaskWork, result: Exclude<MergeResult, { outcome: 'merged' }>): string {
  work.sentBack = undefined;
  if (result.outcome === 'changed-since-approval') return 'The work changed after its approval, and needs a new one.';
  // Another task's merge caused this, so it costs no round. Each needs such a merge, which bounds them.
  work.task.maxRounds++;
  if (result.outcome === 'gates-failed') {
    return `The change was approved, but fails with the tasks that merged meanwhile. Their work is now on disk.\n\n${result.errors}`;
  }
  work.allowed = [...work.allowed, ...result.files];
  work.files = [...work.files, ...result.files];
  return `The change was approved, but conflicts with a task that merged meanwhile, in ${listSome(result.files, 20)}. Edit these files so that they keep what both sides need, with no conflict markers. The goal branch's lines come first.`;
}
