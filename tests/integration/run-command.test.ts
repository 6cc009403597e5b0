import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { runCommand } from '../../src/process/run-command.ts';
import { ROOT } from '../support/claude.ts';
import { cleanEnv, makeRepo, tempDir } from '../support/repo.ts';

afterEach(() => vi.unstubAllEnvs());

const run = (command, options = {}) => runCommand(command, { cwd: tempDir(), timeoutSeconds: 30, ...options });
const isAlive = (pid) =>
  /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid.trim()], { encoding: 'utf8' }).stdout.trim());

test("a command gets the shell, its variables and no input, but not a git hook's variables", async () => {
  vi.stubEnv('GIT_INDEX_FILE', 'other-index');
  const result = await run('cat; echo "$GIVEN[$GIT_INDEX_FILE]"; echo oops >&2; exit 3', { env: { GIVEN: 'x' } });
  expect(result).toMatchObject({ status: 3, timedOut: false, stdout: 'x[]\n', stderr: 'oops\n' });
});

test('long output keeps its head and its tail', async () => {
  const whole = Array.from({ length: 100_000 }, (_, at) => `${at + 1}\n`).join('');
  const { stdout } = await run('seq 100000', { mostBytes: 100 });
  expect(stdout).toBe(`${whole.slice(0, 50)}\n… ${whole.length - 100} bytes left out …\n${whole.slice(-50)}`);
  expect((await run('seq 100000', { mostBytes: whole.length })).stdout).toBe(whole);
});

test.each([
  ['the time limit', 'sleep 300 & echo $!; wait', { status: null, timedOut: true }],
  ['the end of the command', 'sleep 300 & echo $!', { status: 0, timedOut: false }],
])('a grandchild does not outlive %s', async (_, command, expected) => {
  const result = await run(command, { timeoutSeconds: expected.timedOut ? 1 : 30 });
  expect(result).toMatchObject(expected);
  await expect.poll(() => isAlive(result.stdout)).toBe(false);
});

test('a folder that has gone is named', async () => {
  await expect(run('true', { cwd: join(tempDir(), 'gone') })).rejects.toThrow(/gone still exists/);
});

test('interrupting a review ends its linter, and resuming runs the linter again', async () => {
  const file = join(tempDir(), 'pid');
  const command = `test -e ${file} && echo second try >&2 && exit 9; sleep 300 & echo $! > ${file}; wait`;
  const config = `[[review.linters]]\nname = "slow"\ncommand = '${command}'\n`;
  const repo = makeRepo({ '.muster/config.toml': config }).branch('work').commit({ 'a.js': 'a();\n' });
  const args = [join(ROOT, 'bin', 'muster'), 'review', '--no-agents', '--json'];
  const options = { cwd: repo.dir, env: cleanEnv() };
  const child = spawn(process.execPath, args, { ...options, stdio: 'ignore' });
  await expect.poll(() => existsSync(file) && readFileSync(file, 'utf8'), { timeout: 30_000 }).toMatch(/\d\n/);
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);
  await expect.poll(() => isAlive(readFileSync(file, 'utf8'))).toBe(false);
  expect(JSON.parse(spawnSync(process.execPath, args, options).stdout).warnings.join()).toContain('second try');
});
