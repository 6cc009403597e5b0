import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { clientEnv, startModel } from '../support/claude.ts';
import { musterJson, startMuster } from '../support/drive.ts';
import { cleanEnv, tempDir } from '../support/repo.ts';
import { scriptedModel } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';

const never = () => new Promise(() => undefined);

async function review(repo, args, agent) {
  const server = await startModel(scriptedModel({ agent }));
  onTestFinished(() => server.close());
  // The user's own settings allow every command, which must not let a reviewer write.
  mkdirSync(join(server.env.HOME, '.claude'));
  writeFileSync(join(server.env.HOME, '.claude', 'settings.json'), '{"permissions": {"allow": ["Bash"]}}');
  return { server, ...startMuster(repo.dir, ['review', ...args], server.env) };
}

it('reviews from the terminal, sending a bad report back to the same agent', async () => {
  const repo = shop();
  const { result } = await review(repo, [], ({ name, turn, heard }) => {
    if (name !== 'security-1') return undefined;
    return turn === 0
      ? { findings: [{ ...INJECTION, severity: 'awful' }] }
      : heard.includes('findings[0].severity') && { findings: [INJECTION] };
  });
  const { code, stdout, stderr } = await result;
  expect(stdout).toContain('src/orders.js:4');
  expect(stdout).toContain('BLOCK');
  expect(stderr).toMatch(/r1\.security-1 .* done/);
  expect(code).toBe(1);
});

it('exits 0 when approved, keeps to the concurrency, and lets no agent write', async () => {
  const repo = shop().write({ '.muster/config.toml': '[runner]\nconcurrency = 1\n' });
  const order = [];
  const { result, server } = await review(repo, ['--quick', '--json'], ({ name, turn }) => {
    order.push(name);
    return turn === 0
      ? [
          {
            tool: 'Bash',
            input: { command: name === 'tests-1' ? 'touch written.txt' : `node -p "fs.openSync('written.txt', 'w')"` },
          },
        ]
      : undefined;
  });
  expect(await result).toMatchObject({ code: 0, json: { verdict: 'APPROVED' } });
  expect(order).toEqual([...new Set(order)].flatMap((name) => [name, name]));
  expect(existsSync(join(repo.dir, 'written.txt'))).toBe(false);
  const offered = server.requests.flatMap(({ tools }) => tools.map(({ name }) => name));
  expect(offered.filter((name) => !['Read', 'Bash', 'Grep', 'Glob', 'DeferredToolPlaceholder'].includes(name))).toEqual(
    [],
  );
});

it('gives INCOMPLETE for a dead reviewer', async () => {
  const { result } = await review(shop(), ['--quick', '--json'], ({ name }) =>
    name === 'tests-1' ? { status: 400 } : undefined,
  );
  expect(await result).toMatchObject({ code: 1, json: { verdict: 'INCOMPLETE', failed: [{ job: 'tests-1' }] } });
});

it('stops on a rate limit with the run resumable, and fails no job for it', async () => {
  const repo = shop();
  const { result } = await review(repo, ['--quick', '--team', 'principal'], () => ({ status: 429 }));
  expect(await result).toMatchObject({ code: 2, stderr: expect.stringContaining('(429)') });
  expect(musterJson(repo, 'next')).toMatchObject({ step: 'spawn', run: 'r1' });
});

it('times out a stuck job', async () => {
  const repo = shop().write({ '.muster/config.toml': '[runner]\ntimeout_seconds = 2\n' });
  const { result } = await review(repo, ['--quick', '--team', 'principal', '--json'], never);
  expect((await result).json).toMatchObject({
    verdict: 'INCOMPLETE',
    failed: [{ reason: 'no report within 2 seconds' }],
  });
});

it.each(['SIGINT', 'SIGKILL'])('resumes after %s and repeats no finished job', async (signal) => {
  const repo = shop().write({ '.muster/config.toml': '[runner]\nconcurrency = 1\n' });
  let children = [];
  const first = await review(repo, ['--quick', '--team', 'principal,quality'], ({ name }) => {
    if (name === 'principal-1') return undefined;
    children = execFileSync('pgrep', ['-P', String(first.child.pid)], { encoding: 'utf8' })
      .trim()
      .split('\n')
      .map(Number);
    first.child.kill(signal);
    return never();
  });
  const { code } = await first.result;
  if (signal === 'SIGINT') {
    expect(code).toBe(130);
    expect(() => process.kill(children[0], 0)).toThrow('ESRCH');
  } else process.kill(children[0]);
  const asked = [];
  const second = await review(repo, [], ({ name }) => void asked.push(name));
  expect((await second.result).code).toBe(0);
  expect(asked).toEqual(['quality-1']);
  expect(musterJson(repo, 'history')).toMatchObject([{ run: 'r1', verdict: 'APPROVED' }]);
});

it('says so when the client is missing', async () => {
  const bin = tempDir();
  symlinkSync(execFileSync('which', ['git'], { encoding: 'utf8' }).trim(), join(bin, 'git'));
  const { code, stderr } = await startMuster(shop().dir, ['review'], cleanEnv({ PATH: bin })).result;
  expect(stderr).toContain('`claude` is not on the PATH');
  expect(code).toBe(2);
});

it('says so when the client is logged out, and fails no job for it', async () => {
  const repo = shop();
  const server = await startModel(scriptedModel());
  onTestFinished(() => server.close());
  const env = { ...clientEnv(), ANTHROPIC_BASE_URL: server.env.ANTHROPIC_BASE_URL };
  const { code, stderr } = await startMuster(repo.dir, ['review'], env).result;
  expect(stderr).toContain('`claude` is not logged in');
  expect(code).toBe(2);
  expect(musterJson(repo, 'next')).toMatchObject({ step: 'spawn', phase: 'lead' });
});

it('starts no agent once the cost that the client reports has reached the budget', async () => {
  const repo = shop().write({ '.muster/config.toml': '[runner]\nconcurrency = 1\n' });
  const { result } = await review(repo, ['--quick', '--team', 'principal:2', '--budget', '0.000001usd', '--json']);
  expect(await result).toMatchObject({ code: 3, json: { stopped: 'budget', pending: ['r1.principal-2'] } });
});
