import { expect, it } from 'vitest';
import { muster } from '../support/cli.ts';
import { driveToEnd, musterJson, startRun } from '../support/drive.ts';
import { goalAgent, goalRepo, rejection, work } from '../support/goal.ts';
import { fireHook } from '../support/hook.ts';
import { repoAt } from '../support/repo.ts';

it('pauses, hands a task to a person, reviews their work, and keeps it on an abort', async () => {
  const repo = goalRepo();
  expect(muster(repo.dir, ['goal', 'status'])).toMatchObject({ code: 2, stderr: expect.stringContaining('no goal') });
  const agent = goalAgent({ judge: () => rejection('It lacks a test.') });
  let step = startRun(repo, 'goal plan.md --yes');
  musterJson(repo, 'goal', 'pause');
  expect(musterJson(repo, 'exec')).toMatchObject({ step: 'wait', why: expect.stringContaining('paused') });
  const env = { CLAUDE_CODE_SESSION_ID: 'mine' };
  step = muster(repo.dir, ['goal', 'resume', '--json'], { env }).json;
  while (step.step === 'exec' && musterJson(repo, 'goal', 'status').tasks.length === 0) step = musterJson(repo, 'exec');
  expect(muster(repo.dir, ['done', '1']).stderr).toContain('An agent has task-1');
  musterJson(repo, 'goal', 'take', '1');
  expect((await driveToEnd(repo, 'goal', agent)).step.why).toContain('/muster:done');

  const [{ worktree, branch }] = musterJson(repo, 'goal', 'status').tasks;
  repoAt(worktree).write(work(1, 1).write);
  expect(muster(worktree, ['done', '--json'], { env }).json.step).toBe('exec');
  expect(muster(worktree, ['feedback']).stdout).toContain('still under review');
  await driveToEnd(repo, 'goal', agent);
  expect(muster(worktree, ['feedback']).stdout).toContain('It lacks a test.');
  expect(muster(repo.dir, ['goal', 'status']).stdout).toMatch(/^task-1 +working +round 2\/3 .*\n +waits for you/m);

  expect(musterJson(repo, 'goal', 'abort').kept).toContain(`${branch}, in ${worktree}`);
  expect(repo.git('show', `${branch}:src/part-1.js`)).toContain('part = 1');
});

it('starts no goal for /muster:goal status', () => {
  const repo = goalRepo();
  const input = { hook_event_name: 'UserPromptExpansion', command_name: 'muster:goal', command_args: 'status' };
  expect(JSON.stringify(fireHook('prompt', repo.dir, input))).toContain('muster goal status --json');
  expect(musterJson(repo, 'history')).toEqual([]);
});
