import { expect, it, onTestFinished } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { boardOf } from '../../src/workflows/goal/board.ts';
import { traceCommits } from '../../src/workflows/goal/git/approvals.ts';
import { runClaude, startModel } from '../support/claude.ts';
import { startMuster, withEngine } from '../support/drive.ts';
import { eventfulGoal } from '../support/goal.ts';
import { scriptedModel } from '../support/script.ts';

const BRANCH = 'goal/write-the-parts';

function expectDelivered(repo) {
  const goal = { run: 'r1', branch: BRANCH, base: repo.git('rev-parse', 'main') };
  withEngine(repo, ({ store }) => {
    expect(store.runs.get('r1').outcome).toMatchObject({ verdict: 'APPROVED', ok: true });
    const { tasks, reviewRound } = boardOf(store, 'r1');
    const rounds = tasks.map(({ round }) => round);
    // Whichever of the first two merges second has the conflict.
    expect([rounds.slice(0, 2).sort(), rounds.slice(2), reviewRound]).toEqual([[1, 2], [2, 1, 1], 2]);
    expect(tasks.map(({ corrective }) => corrective)).toEqual([false, false, false, false, true]);

    const traced = traceCommits({ repo: Repository.open(repo.dir), store }, goal);
    const reviews = traced.map(({ approval }) => approval?.review).sort();
    expect(reviews).toEqual(tasks.map(({ id, round }) => `${id}.review-${round}`));
    for (const review of reviews) expect(store.jobs.get(`r1.${review}.judge`).state).toBe('done');
  });
  expect(repo.git('show', `${BRANCH}:test/parts.test.js`)).toBe('// Part 1.\n// Part 2.');
  expect(repo.git('branch', '--format=%(HEAD)%(refname:short)')).toBe(` ${BRANCH}\n*main`);
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1);
  expect(repo.git('status', '--short')).toBe('?? notes.txt');
}

it('delivers four tasks, through a rejection, a conflict and a correction, from the slash command', {
  tags: ['slow'],
  timeout: 300_000,
}, async () => {
  const { repo, agent } = eventfulGoal();
  repo.write({ 'notes.txt': 'Mine.\n' });
  const prompt = '/muster:goal plan.md --yes';
  const { result } = await runClaude({ cwd: repo.dir, prompt, model: scriptedModel({ agent }), timeoutMs: 280_000 });
  expect(result.permission_denials).toEqual([]);
  expectDelivered(repo);
});

it('delivers the same goal from the terminal', async () => {
  const { repo, agent } = eventfulGoal();
  repo.write({ 'notes.txt': 'Mine.\n' });
  const server = await startModel(scriptedModel({ agent }));
  onTestFinished(() => server.close());
  const { code, stdout, stderr } = await startMuster(repo.dir, ['goal', 'plan.md', '--yes'], server.env).result;
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain(BRANCH);
  expectDelivered(repo);
}, 300_000);
