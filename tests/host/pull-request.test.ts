import { expect, it } from 'vitest';
import { runClaude } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { driveToEnd } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { scriptedModel } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';

const finder = () => ({ findings: [INJECTION] });

it("reviews a fork's pull request and posts it with no permission prompt, and a second post adds nothing", async () => {
  const repo = shop();
  const github = startGitHub(repo);
  github.openPull({ fork: 'them/shop', body: 'Orders are found by id.' });
  repo.git('checkout', '-q', 'main');
  const briefs = [];
  const { result } = await runClaude({
    cwd: repo.dir,
    env: github.ghEnv,
    prompt: '/muster:review #1 --post --quick --team principal:1',
    model: scriptedModel({ agent: (job) => briefs.push(job.text) && finder() }),
  });
  expect(result.permission_denials).toEqual([]);
  expect(briefs[0]).toContain('Orders are found by id.');
  expect(github.state().comments).toMatchObject([{ path: 'src/orders.js', line: 4 }]);
  expect(repo.git('branch', '--show-current')).toBe('main');

  const writes = github.writes().length;
  expect(muster(repo.dir, ['post'], { env: github.env }).code).toBe(0);
  expect(github.writes()).toHaveLength(writes);
});

it('commits, pushes and opens the pull request after asking, then reviews and posts it', async () => {
  const repo = shop().write({ 'src/new.js': 'export const added = 1;\n' });
  const github = startGitHub(repo);
  const run = await driveToEnd(repo, 'review --ensure-pr --post --quick --team principal:1', finder, () => 'yes');
  expect(run.questions).toHaveLength(1);
  expect(run.result.target).toMatchObject({ pull: { number: 1 }, head: repo.git('rev-parse', 'HEAD') });
  expect(github.state().comments).toHaveLength(1);
});
