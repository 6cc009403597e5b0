import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Call } from '../../src/cli/call.ts';
import { REPOSITORY_CHECKS } from '../../src/cli/doctor/repository-checks.ts';
import { TOOL_CHECKS } from '../../src/cli/doctor/tool-checks.ts';
import { installHook } from '../../src/git/pre-commit-hook.ts';
import { Repository } from '../../src/git/repository.ts';
import { startModel } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { startMuster, startRun } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo, tempDir } from '../support/repo.ts';
import { shop } from '../support/shop.ts';

const warning = (text) => ({ warning: expect.stringContaining(text) });
const statusesOf = ({ checks }) => Object.fromEntries(checks.map(({ name, status }) => [name, status]));
const pathOf = (program) => execFileSync('sh', ['-c', `command -v ${program}`], { encoding: 'utf8' }).trim();

test('a machine that has everything passes every check', async () => {
  const model = await startModel(() => ['ok']);
  onTestFinished(() => model.close());
  const repo = shop();
  const { ghEnv } = startGitHub(repo);
  installHook(Repository.open(repo.dir));
  startRun(repo, 'review');
  const env = { ...model.env, ...ghEnv };
  const { code, json } = await startMuster(repo.dir, ['doctor', '--json'], env).result;
  const names = ['node', 'git', 'sqlite', 'claude', 'gh', 'repository', 'config', 'git hook', 'store'];
  expect(json).toEqual({ ok: true, checks: names.map((name) => ({ name, status: 'ok', detail: expect.any(String) })) });
  expect(json.checks[4].detail).toBe('logged in to github.localhost as me');
  expect(code).toBe(0);
});

test('a missing client and a bad config fail, and a missing gh only warns', () => {
  const repo = makeRepo({ '.muster/config.toml': '[hooks]\nguard = "no"\n' });
  const bin = tempDir();
  symlinkSync(pathOf('git'), join(bin, 'git'));
  const { code, json } = muster(repo.dir, ['doctor', '--json'], { env: { PATH: bin } });
  expect(statusesOf(json)).toMatchObject({ claude: 'fail', gh: 'warn', config: 'fail', 'git hook': 'ok', store: 'ok' });
  expect(JSON.stringify(json)).toMatch(/cli\.github\.com.*hooks\.guard must be one of/);
  expect([code, json.ok]).toEqual([1, false]);
});

test('an old git fails, and one that is only too old for goals warns', () => {
  const bin = tempDir();
  vi.stubEnv('PATH', bin);
  onTestFinished(() => vi.unstubAllEnvs());
  const withGit = (version) => {
    writeFileSync(join(bin, 'git'), `#!/bin/sh\necho 'git version ${version}'\n`, { mode: 0o755 });
    return TOOL_CHECKS.git();
  };
  expect(TOOL_CHECKS.git).toThrow('not on the PATH');
  expect(() => withGit('2.9.5')).toThrow('too old');
  expect(withGit('2.37.1 (Apple Git-137.1)')).toEqual(warning('all but goals. Install git 2.38'));
  expect(withGit('2.38.0.windows.1')).toBe('2.38.0');
});

test("gh's login is told apart from a refused token, no connection and no login", () => {
  const github = startGitHub(shop(), { login: 'actions[bot]' });
  expect(TOOL_CHECKS.gh()).toBe('logged in to github.localhost');
  github.fail(/GET \/user/, { status: 401, message: 'Bad credentials' });
  expect(TOOL_CHECKS.gh()).toEqual(warning("does not accept gh's login"));
  github.fail(/GET \/user/, { drop: true });
  expect(TOOL_CHECKS.gh()).toEqual(warning('Check your connection'));
  for (const name of ['GH_TOKEN', 'GH_HOST']) vi.stubEnv(name, undefined);
  expect(TOOL_CHECKS.gh()).toEqual(warning('not logged in to github.com. Run `gh auth login`'));
});

test('a GitHub that never answers does not hold doctor up', async () => {
  const { env } = startGitHub(shop());
  const socket = join(tempDir(), 'silent.sock');
  const silent = createServer((connection) => connection.destroy());
  onTestFinished(() => silent.close());
  await once(silent.listen(socket), 'listening');
  writeFileSync(join(env.GH_CONFIG_DIR, 'config.yml'), `http_unix_socket: ${socket}\n`);
  // The check blocks this process, so the connection stays open and unanswered until it gives up.
  expect(TOOL_CHECKS.gh()).toEqual(warning('gave gh no answer'));
});

test('the git hook must be there, be executable and know where Muster is', () => {
  const repo = makeRepo({ a: '' });
  const check = () => REPOSITORY_CHECKS['git hook'](new Call({ cwd: repo.dir, words: [], paths: [], flags: {} }));
  const record = join(repo.dir, '.git/muster/install');
  expect(check()).toContain('not installed');
  const [hook] = installHook(Repository.open(repo.dir));
  expect(check()).toBe('installed');

  writeFileSync(record, '/gone\n/gone/node\n');
  expect(check()).toContain('now names this one');
  expect(readFileSync(record, 'utf8')).not.toContain('/gone');
  chmodSync(hook, 0o644);
  expect(check()).toEqual(warning('chmod +x'));
  chmodSync(hook, 0o755);
  rmSync(record);
  expect(check()).toEqual(warning('does not know where Muster is'));

  installHook(Repository.open(repo.dir));
  mkdirSync(join(repo.dir, 'other-hooks'));
  repo.git('config', 'core.hooksPath', 'other-hooks');
  expect(check()).toEqual(warning('other-hooks/pre-commit lacks the commit check'));
});
