import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { INPUT } from '../../src/engine/workflow.ts';
import { boardOf } from '../../src/workflows/goal/board.ts';
import { signalDone } from '../../src/workflows/goal/watch/persons-turn.ts';
import { driveToEnd, startRun, withEngine } from '../support/drive.ts';
import { fileOf, GATE, GOAL_REVIEW, goalAgent, goalRepo, rejection, tasksReport, work } from '../support/goal.ts';
import { makeRepo, repoAt } from '../support/repo.ts';

const BRANCH = 'goal/write-the-parts';
const board = (repo) => withEngine(repo, ({ store }) => boardOf(store, 'r1'));
const states = (repo) => board(repo).tasks.map(({ state }) => state);
const named = (jobs, pattern) => jobs.filter(({ name }) => pattern.test(name));
const answers =
  (...words) =>
  () =>
    words.shift();

it('asks after exactly max_rounds, goes on with the independent task, and merges nothing unapproved', async () => {
  const repo = goalRepo([{}, { after: [1] }, {}], `${GATE}[goal]\nmax_parallel = 1\n[review.dev]\nmax_rounds = 2\n`);
  repo.write({ 'README.md': 'Mine.\n' });
  const head = repo.git('rev-parse', 'HEAD');
  const agent = goalAgent({ judge: (task) => (task === 1 ? rejection('It lacks a name.') : undefined) });

  const first = await driveToEnd(repo, 'goal plan.md', agent, answers('approve'));
  expect(first.step).toMatchObject({ step: 'ask', options: ['drop', 'retry', 'take-over'] });
  expect(first.jobs.map(({ name }) => name.replace(/\.judge$/, ''))).toEqual([
    ...['task-1.engineer-1', 'task-1.review-1', 'task-1.engineer-2', 'task-1.review-2'],
    ...['task-3.engineer-1', 'task-3.review-1'],
  ]);
  expect(first.jobs[2].text).toContain('It lacks a name.');
  expect(states(repo)).toEqual(['escalated', 'waiting', 'merged']);
  expect(() => startRun(repo, 'goal something else')).toThrow(/r1 is unfinished/);

  const { step, jobs } = await driveToEnd(repo, 'goal', agent, answers('Call it Bertha.', 'drop'));
  expect(named(jobs, /engineer/).map(({ text }) => text.includes('Call it Bertha.'))).toEqual([true, true]);
  expect(step).toMatchObject({ step: 'done', run: 'r1', verdict: 'CHANGES_REQUESTED', ok: false });
  expect(states(repo)).toEqual(['dropped', 'dropped', 'merged']);
  expect(repo.git('diff', '--name-only', 'main', BRANCH)).toBe(fileOf(3));
  expect(existsSync(`${board(repo).tasks[0].worktree}/${fileOf(1)}`)).toBe(true);
  expect(readFileSync(step.report, 'utf8')).toContain('It lacks a name.');
  expect([repo.git('rev-parse', 'HEAD'), repo.git('status', '--short')]).toEqual([head, ' M README.md']);
});

it('ends unapproved, with no commit, when agents only talk', async () => {
  const repo = goalRepo([{}, {}], `${GATE}${GOAL_REVIEW}`);
  const agent = goalAgent({ engineer: (task) => (task === 1 ? { summary: 'All done.' } : 'All done, trust me.') });
  const { step, jobs } = await driveToEnd(repo, 'goal plan.md --yes', agent);
  expect(step).toMatchObject({ step: 'done', verdict: 'CHANGES_REQUESTED', ok: false });
  expect(jobs.slice(0, 2).map(({ name }) => name)).toEqual(['task-1.engineer-1', 'task-2.engineer-1']);
  expect(named(jobs, /review/)).toEqual([]);
  expect(board(repo).tasks.map(({ round }) => round)).toEqual([3, 3]);
  expect(repo.git('rev-list', '--count', '--branches')).toBe('1');
});

it('shows a reviewer nothing that leaves its scope, deletes a test, fails a gate or is unchanged', async () => {
  const test = "test('adds', () => {\n  expect(1 + 1).toBe(2);\n});\n";
  const repo = goalRepo([{ files: [fileOf(1), 'test/a.test.js'] }], `${GATE}[review.dev]\nmax_rounds = 5\n`);
  repo.commit({ 'test/a.test.js': test });
  const rounds = [
    work(1, 1, { 'README.md': 'Stray.\n' }),
    work(1, 2, { 'README.md': 'Parts.\n', 'test/a.test.js': null }),
    work(1, 3, { 'test/a.test.js': test, [fileOf(1)]: 'BROKEN\n' }),
    { summary: 'It is fine as it is.' },
    { summary: 'It needs the index.', needs: ['src/index.js'] },
    work(1, 5, { 'src/index.js': 'export const parts = [1];\n' }),
  ];
  const agent = goalAgent({ engineer: () => rounds.shift() });
  const { step, jobs } = await driveToEnd(repo, 'goal plan.md', agent, answers('approve', 'yes'));
  expect(step).toMatchObject({ verdict: 'APPROVED', ok: true });
  expect(named(jobs, /review/).map(({ name }) => name)).toEqual(['task-1.review-5.judge']);
  expect(readFileSync(step.report, 'utf8')).toMatch(
    /outside.*README.md[\s\S]*a.test.js[\s\S]*BROKEN[\s\S]*Nothing was/,
  );
  expect(repo.git('log', '--format=', '--name-only', `main..${BRANCH}`)).toBe(`src/index.js\n${fileOf(1)}`);
});

it('revises the plan twice at most, sends a cycle back, and makes nothing without approval', async () => {
  const repo = goalRepo();
  const cycle = tasksReport(1, 2);
  cycle.steps[0].after = [2];
  cycle.steps[1].after = [1];
  const planner = ({ name, turn }) => (name === 'plan.planner' && turn === 0 ? cycle : tasksReport(1, 2));
  const asked = await driveToEnd(repo, 'goal write the parts', goalAgent({ planner }), answers('Split it.', 'More.'));
  const planners = named(asked.jobs, /planner/);
  expect(planners[1].heard).toContain('steps[0].after');
  expect(planners.at(-1).text).toMatch(/Split it\.\s+More\./);
  expect(asked.step).toMatchObject({ step: 'ask', question: expect.stringContaining('Part 2 is exported.') });
  expect(asked.step.open).toBeUndefined();
  const { step } = await driveToEnd(repo, 'goal write the parts', undefined, answers('cancel'));
  expect(step).toMatchObject({ run: 'r1', verdict: null, ok: false });
  expect(repo.git('branch', '--format=%(refname:short)')).toBe('main');
});

it('stops correcting at the goal review’s own limit', async () => {
  const repo = goalRepo([{}], `${GATE}${GOAL_REVIEW}max_rounds = 2\n`);
  const agent = goalAgent({ goalJudge: () => rejection('They do not fit.'), planner: () => tasksReport(2) });
  const { step, jobs } = await driveToEnd(repo, 'goal plan.md --yes', agent);
  expect(step).toMatchObject({ verdict: 'CHANGES_REQUESTED', ok: false });
  expect(named(jobs, /^goal-review/)).toHaveLength(2);
  expect(named(jobs, /task-2.engineer/)[0].text).toMatch(/They do not fit\.[\s\S]*Keep the fix small\./);
  expect(states(repo)).toEqual(['merged', 'merged']);
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1);
});

it('starts no engineer where the set-up fails, and no goal without a commit', async () => {
  const { step, jobs } = await driveToEnd(goalRepo([{}], `${GATE}[goal]\nsetup = "exit 3"\n`), 'goal plan.md --yes');
  expect([step.ok, jobs]).toEqual([false, []]);
  expect(step.summary).toContain('exit 3');
  expect(() => startRun(makeRepo(), 'goal anything')).toThrow(/none yet/);
});

it('reviews the work of a person who takes a stuck task over', async () => {
  const repo = goalRepo([{}], `${GATE}[review.dev]\nmax_rounds = 1\n`);
  const agent = goalAgent({ engineer: () => ({ summary: 'I cannot.' }) });
  const waiting = await driveToEnd(repo, 'goal plan.md', agent, answers('approve', 'take-over'));
  const [task] = board(repo).tasks;
  expect([waiting.step.step, task.engineer, task.round]).toEqual(['wait', 'person', 2]);
  repoAt(task.worktree).write(work(1, 2).write);
  withEngine(repo, ({ store }) => signalDone(store, 'r1', task.id, 2));
  const { step, jobs } = await driveToEnd(repo, 'goal', agent);
  expect([step.verdict, jobs.map(({ name }) => name)]).toEqual(['APPROVED', ['task-1.review-2.judge']]);
});

it('stores no secret that was typed, and knows the same request again', () => {
  const token = `ghp_${'aB3dE6gH9'.repeat(4)}`;
  const repo = makeRepo({ 'README.md': 'Parts.\n' });
  const start = () => startRun(repo, `goal stop using ${token}`).run;
  expect([start(), start()]).toEqual(['r1', 'r1']);
  const input = JSON.stringify(withEngine(repo, ({ store }) => store.runs.effect('r1', INPUT)));
  expect(input).toContain('stop using');
  expect(input).not.toContain(token);
});
