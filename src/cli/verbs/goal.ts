import { driverKey, isLiveProcess, sessionOwner } from '../../engine/owner.ts';
import { MusterError } from '../../errors.ts';
import type { Run } from '../../store/runs.ts';
import { printable } from '../../text/printable.ts';
import type { BoardTask } from '../../workflows/goal/board.ts';
import { type FoundGoal, findGoal, findTask, NO_GOAL } from '../../workflows/goal/watch/find-goal.ts';
import { signalDone } from '../../workflows/goal/watch/persons-turn.ts';
import { statusText } from '../../workflows/goal/watch/status-text.ts';
import { takeOverTask } from '../../workflows/goal/watch/taken-over.ts';
import type { Call, Verb } from '../call.ts';
import { driveAndPrint } from '../drive-run.ts';
import { printStep } from './steps.ts';

const ENDED: BoardTask['state'][] = ['merged', 'dropped', 'failed'];

export const GOAL_VERBS: readonly Verb[] = [
  { name: 'goal status', words: '[run]', description: "show each task's state and what it waits for", run: status },
  { name: 'goal pause', words: '[run]', description: 'let agents finish, and start nothing new', run: pause },
  { name: 'goal resume', words: '[run]', description: 'go on with a goal', run: resume },
  { name: 'goal abort', words: '[run]', description: 'give up a goal, keeping its unmerged work', run: abort },
  { name: 'goal take', words: '<task>', description: "become a task's engineer", run: take },
  { name: 'done', words: '[task]', description: "send your work on a goal's task to its review", run: done },
  { name: 'feedback', words: '[task]', description: "read the review of a goal's task", run: feedback },
];

function goalOf(call: Call, id?: string): FoundGoal {
  if (!call.storeIfUsed()) throw new MusterError(NO_GOAL);
  return findGoal(call.engine, call.repo.root, id);
}

function unfinished(goal: FoundGoal): FoundGoal {
  if (goal.run.status === 'running') return goal;
  throw new MusterError(`The goal ${goal.run.id} has ended. \`muster goal status\` shows how.`);
}

function say(call: Call, facts: object, message: string): undefined {
  call.print({ ...facts, message }, () => printable(message));
}

function status(call: Call): undefined {
  const { run, board } = goalOf(call, call.request.words[0]);
  const state = run.status === 'running' ? (call.engine.isPaused(run.id) ? 'paused' : board.phase) : run.status;
  call.print({ ...board, status: run.status, paused: state === 'paused' }, () => statusText(board, state));
}

function pause(call: Call): undefined {
  const { id } = unfinished(goalOf(call, call.request.words[0])).run;
  call.engine.setPaused(id, true);
  say(call, { run: id }, `${id} is paused: its agents finish, and nothing new starts until \`muster goal resume\`.`);
}

function resume(call: Call): Promise<number | undefined> {
  const { run } = unfinished(goalOf(call, call.request.words[0]));
  call.engine.setPaused(run.id, false);
  const { session, home } = call.starter;
  // Unlike `done`, this says that an earlier conversation is not coming back.
  if (!hasTerminalDriver(call, run)) call.engine.takeOver(run, session ? home : run.home, session);
  return goOn(call, run, `${run.id} goes on`);
}

function abort(call: Call): undefined {
  const { run, board } = unfinished(goalOf(call, call.request.words[0]));
  call.engine.abandon(run.id, 'it was aborted');
  const unmerged = board.tasks.filter(({ state, branch }) => state !== 'merged' && branch !== null);
  const kept = [
    ...(board.branch ? [board.branch] : []),
    ...unmerged.map(({ branch, worktree }) => (worktree ? `${branch}, in ${worktree}` : `${branch}`)),
  ];
  const list = kept.length > 0 ? ` Kept:\n${kept.map((each) => `  ${each}`).join('\n')}` : '';
  say(call, { run: run.id, kept }, `${run.id} was aborted.${list}`);
}

function take(call: Call): undefined {
  const { run, board } = unfinished(goalOf(call));
  const { id, state, worktree } = findTask(board, call.repo.root, call.request.words[0]);
  if (ENDED.includes(state)) throw new MusterError(`${id} is ${state}, so there is nothing to take.`);
  takeOverTask(call.store, run.id, id);
  const where = worktree ? `Work in ${worktree}` : '`muster goal status` will name its worktree. Work there';
  const message = `${id} is yours from its next round. ${where}, then run \`muster done\`.`;
  say(call, { run: run.id, task: id, worktree }, message);
}

function done(call: Call): Promise<number | undefined> {
  const { run, board } = unfinished(goalOf(call));
  const task = findTask(board, call.repo.root, call.request.words[0]);
  if (task.engineer !== 'person') {
    throw new MusterError(`An agent has ${task.id}. \`muster goal take ${task.id}\` makes it yours.`);
  }
  if (task.state !== 'working' || task.jobs.length > 0) {
    throw new MusterError(`${task.id} is ${task.state}, and not waiting for you. \`muster goal status\` says more.`);
  }
  signalDone(call.store, run.id, task.id, task.round);
  return goOn(call, run, `${task.id} goes to its review`);
}

function feedback(call: Call): undefined {
  const { run, board } = goalOf(call);
  const { id, state, round, feedback: text } = findTask(board, call.repo.root, call.request.words[0]);
  const underReview = ['checking', 'reviewing', 'merging'].includes(state);
  const answer = text ? `${id} was not approved:\n${text}` : `${id} has had no review yet.`;
  const message =
    state === 'merged' ? `${id} was approved and merged.` : underReview ? `${id} is still under review.` : answer;
  say(call, { run: run.id, task: id, state, round, feedback: underReview ? null : text }, message);
}

function hasTerminalDriver(call: Call, { id }: Run): boolean {
  return isLiveProcess(call.store.notes.get<string>(driverKey(id)) ?? null);
}

/** Leaves the run to a driver that is at work, and else drives it from here. */
async function goOn(call: Call, run: Run, news: string): Promise<number | undefined> {
  const { session } = call.starter;
  const isOthers = (owner: string | null): boolean => session === null || owner !== sessionOwner(session);
  const busy = call.store.jobs.ofRun(run.id).some(({ state, owner }) => state === 'running' && isOthers(owner));
  if (busy || hasTerminalDriver(call, run))
    return say(call, { run: run.id }, `${news}, where the goal is being driven.`);
  call.store.runs.update(run.id, { session });
  return session ? printStep(call, call.engine.next(run.id)) : driveAndPrint(call, run.id);
}
