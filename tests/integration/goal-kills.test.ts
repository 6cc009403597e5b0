import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { driveToEnd, startMuster, withEngine } from '../support/drive.ts';
import { fileOf, goalAgent, goalRepo } from '../support/goal.ts';
import { cleanEnv, tempDir } from '../support/repo.ts';

const BRANCH = 'goal/write-the-parts';

test('a goal that is killed during and after a merge resumes, and merges each task once', async () => {
  const repo = goalRepo([{}, {}]);
  const scripted = goalAgent();
  const hook = join(repo.dir, '.git/hooks/reference-transaction');
  const pidFile = join(tempDir(), 'pid');
  const holdAt = (phase, action) =>
    writeFileSync(hook, `#!/bin/sh\nif [ $1 = ${phase} ] && grep -q ${BRANCH}; then ${action}; fi\n`, { mode: 0o755 });
  // Drives up to the first merge, which git refuses.
  const agent = (job) => {
    holdAt('prepared', 'exit 1');
    return scripted(job);
  };
  await expect(driveToEnd(repo, 'goal plan.md --yes', agent)).rejects.toThrow('git update-ref failed');

  for (const [phase, merged] of Object.entries({ prepared: '0', committed: '1' })) {
    holdAt(phase, `kill -9 $(cat ${pidFile}) $PPID`);
    const { child, result } = startMuster(repo.dir, ['exec', 'r1'], cleanEnv());
    writeFileSync(pidFile, String(child.pid));
    const { stderr } = await result;
    expect(child.signalCode, stderr).toBe('SIGKILL');
    expect(repo.git('rev-list', '--count', `main..${BRANCH}`)).toBe(merged);
    expect(repo.git('worktree', 'list').split('\n')).toHaveLength(3);
  }

  rmSync(hook);
  const resumed = withEngine(repo, (engine) => engine.next('r1'));
  const { step } = await driveToEnd(repo, resumed, scripted);
  expect(step).toMatchObject({ step: 'done', verdict: 'APPROVED' });
  const changed = repo.git('log', '--format=', '--name-only', `main..${BRANCH}`);
  expect(changed.split('\n').sort()).toEqual([fileOf(1), fileOf(2)]);
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1);
  expect(repo.git('status', '--porcelain')).toBe('');
});
