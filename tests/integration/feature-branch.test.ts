import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { driveToEnd, startRun, withEngine } from '../support/drive.ts';
import { goalRepo } from '../support/goal.ts';

test("implement makes its branch after a kill has left the branch's lock", async () => {
  const repo = goalRepo();
  const hook = join(repo.dir, '.git/hooks/reference-transaction');
  const leftovers = () =>
    readdirSync(join(repo.dir, '.git'), { recursive: true }).filter((path) => /\.lock$|^muster-locks/.test(path));
  const step = startRun(repo, 'implement plan.md');
  writeFileSync(hook, '#!/bin/sh\nif [ $1 = prepared ] && grep -q refs/heads/; then kill -s KILL $PPID; fi\n', {
    mode: 0o755,
  });
  await expect(driveToEnd(repo, step)).rejects.toThrow('git branch failed');
  expect(leftovers()).toContain('refs/heads/feature/write-the-parts.lock');
  rmSync(hook);
  const coder = () => {
    throw new Error('The coder has begun.');
  };
  const again = withEngine(repo, (engine) => engine.next('r1'));
  await expect(driveToEnd(repo, again, coder)).rejects.toThrow('The coder has begun.');
  expect([repo.git('branch', '--show-current'), leftovers()]).toEqual(['feature/write-the-parts', []]);
});
