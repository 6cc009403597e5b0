// Moments too short for random kills to hit often. Git's hooks and the gates do the killing.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { Flow } from '../../src/engine/flow.ts';
import { commitPaths } from '../../src/git/commit-paths.ts';
import { indexLocks, recoverFromKills } from '../../src/git/locks.ts';
import { Repository } from '../../src/git/repository.ts';
import { workingTree } from '../../src/git/snapshot.ts';
import { processWith } from '../../src/process/liveness.ts';
import { Runs } from '../../src/store/runs.ts';
import { Store } from '../../src/store/store.ts';
import { WORKFLOWS } from '../../src/workflows/catalog.ts';
import { deliverByCommand } from '../../src/workflows/goal/judge/deliver-by-command.ts';
import { brokenShop, FIRST_ITEM, shopAgent } from '../support/broken-shop.ts';
import { ROOT } from '../support/claude.ts';
import { runConfined } from '../support/confined.ts';
import { driveRun, driveToEnd, withEngine } from '../support/drive.ts';
import { fileOf, goalAgent, goalRepo, work } from '../support/goal.ts';
import { cleanEnv, makeRepo, repoAt, tempDir } from '../support/repo.ts';

const TASK = '.muster/worktrees/write-the-parts/task-1';

/** A shell command that runs only while it is armed, and only once. */
function trap(action) {
  const flag = join(tempDir(), 'armed');
  return { line: `if rm ${flag} 2>/dev/null; then ${action}; fi`, arm: () => writeFileSync(flag, '') };
}

function setHook(repo, name, line) {
  writeFileSync(join(repo.dir, '.git/hooks', name), `#!/bin/sh\n${line}\n`, { mode: 0o755 });
}

const locksIn = (repo) =>
  readdirSync(join(repo.dir, '.git'), { recursive: true }).filter((path) => /\.lock$|^muster-locks/.test(path));

/** Runs `muster exec` in a process group of its own, whose id its children find in $LEADER. */
async function execUntilKilled(repo, run = 'r1') {
  const args = ['-c', 'LEADER=$$ exec "$@"', 'sh', process.execPath, join(ROOT, 'bin/muster'), 'exec', run];
  const child = spawn('/bin/sh', args, { cwd: repo.dir, env: cleanEnv(), detached: true, stdio: 'ignore' });
  expect((await once(child, 'exit'))[1]).toBe('SIGKILL');
}

const next = (repo, run = 'r1') => withEngine(repo, (engine) => engine.next(run));

/** Drives a goal in this process up to the exec step whose words match. */
async function goalUpTo(repo, words, agent = goalAgent()) {
  let { step } = driveRun(repo, 'goal plan.md --yes', agent);
  while (!words.test(step.what)) {
    expect(step.step).toBe('exec');
    const repository = Repository.open(repo.dir);
    const store = Store.open(repository.commonDir);
    await new Engine({ repo: repository, store }, WORKFLOWS).execute(step.run).finally(() => store.close());
    step = driveRun(repo, next(repo), agent).step;
  }
}

async function expectGoalToEnd(repo) {
  const { step, jobs } = await driveToEnd(repo, next(repo), goalAgent());
  expect(step).toMatchObject({ step: 'done', verdict: 'APPROVED' });
  expect(jobs.filter(({ name }) => name.includes('engineer-2'))).toEqual([]);
  expect(repo.git('log', '--format=', '--name-only', 'main..goal/write-the-parts')).toBe(fileOf(1));
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1);
  expect(repo.git('branch', '--list', 'muster-task/*')).toBe('');
  expect(locksIn(repo)).toEqual([]);
}

test('a goal clears the locks of a git that was killed as it made, moved or deleted a branch', async () => {
  const repo = goalRepo();
  const kill = trap('kill -s KILL -- -$LEADER');
  const steps = [
    [/Make the goal branch/, 'refs/heads/goal/'],
    [/Open a worktree/, 'refs/heads/muster-task/'],
    [/Commit task-1/, 'refs/heads/muster-task/'],
    [/Merge task-1/, ' 00* refs/heads/muster-task/'],
  ];
  for (const [words, ref] of steps) {
    await goalUpTo(repo, words);
    setHook(repo, 'reference-transaction', `if [ $1 = prepared ] && grep -q '${ref}'; then ${kill.line}; fi`);
    kill.arm();
    await execUntilKilled(repo);
    expect(locksIn(repo).filter((path) => path.endsWith('.lock'))).not.toEqual([]);
  }
  await expectGoalToEnd(repo);
});

test("a worktree is made again where a kill cut git's record of it short", async () => {
  const repo = goalRepo();
  await goalUpTo(repo, /Open a worktree/);
  // As `git worktree add` leaves things between creating `commondir` and writing it.
  repo.git('worktree', 'add', '-q', '--no-checkout', '--lock', '-b', 'muster-task/write-the-parts/task-1', TASK);
  writeFileSync(join(repo.dir, '.git/worktrees/task-1/commondir'), '');
  mkdirSync(join(repo.dir, `${TASK}.removed`));
  expect(() => repo.git('worktree', 'list')).toThrow('commondir');
  await expectGoalToEnd(repo);
  expect(existsSync(join(repo.dir, `${TASK}.removed`))).toBe(false);
});

test("a file that was half written as a task's worktree caught up is not taken for an edit", async () => {
  const repo = goalRepo([{ files: [fileOf(1), 'data.bin'] }, {}]);
  const long = '\0data'.repeat(50_000);
  const agent = goalAgent({ engineer: (task) => (task === 1 ? work(1, 1, { 'data.bin': long }) : undefined) });
  await goalUpTo(repo, /Merge task-2/, agent);
  // The system ends git once the file has reached 150 KB.
  expect(runConfined(repo, 'bin/muster', ['exec', 'r1'], { blocks: 300 }).stderr).toMatch(
    /git \S+ failed.*interrupted/,
  );
  const { step, jobs } = await driveToEnd(repo, next(repo), agent);
  expect([step.verdict, jobs]).toEqual(['APPROVED', []]);
  expect(repo.git('show', 'goal/write-the-parts:data.bin')).toBe(long);
});

test("a gate dies with Muster, and what it wrote is not taken for work, though a person's edit is", async () => {
  const kill = trap('kill -s KILL $LEADER; exec sleep 987.654');
  const repo = goalRepo([{}], `[gates]\ntest = "echo ran >> gate.log; ${kill.line}"\n`);
  for (const words of [/Open a worktree/, /Commit task-1/]) {
    await goalUpTo(repo, words);
    kill.arm();
    await execUntilKilled(repo);
    expect(existsSync(join(repo.dir, TASK, 'gate.log'))).toBe(true);
    await expect.poll(() => processWith('987.654'), { timeout: 30_000 }).toBeUndefined();
  }
  const worktree = repoAt(join(repo.dir, TASK));
  worktree.write({ [fileOf(1)]: `${worktree.read(fileOf(1))}// Mine.\n` });
  await expectGoalToEnd(repo);
  expect(repo.git('show', `goal/write-the-parts:${fileOf(1)}`)).toContain('// Mine.');
});

test.runIf(process.platform === 'linux')(
  'a commit that outlives its Muster is waited for, not made again',
  async () => {
    const repo = goalRepo();
    const log = join(tempDir(), 'log');
    const kill = trap('kill -s KILL $LEADER; sleep 1');
    await goalUpTo(repo, /Commit task-1/);
    setHook(repo, 'commit-msg', `echo ran >> ${log}; ${kill.line}`);
    kill.arm();
    await execUntilKilled(repo);
    await expectGoalToEnd(repo);
    expect(readFileSync(log, 'utf8')).toBe('ran\n');
  },
);

test("a killed delivery's worktree gives the goal's branch back", async () => {
  const user = makeRepo({ a: '1' });
  user.git('branch', 'goal/x');
  const repo = Repository.open(user.dir);
  const store = Store.open(repo.commonDir);
  onTestFinished(() => store.close());
  const deliver = () => deliverByCommand({ repo, store }, { branch: 'goal/x', base: 'main' }, '/ship', 'delivery');
  setHook(user, 'post-checkout', 'kill -s KILL $PPID');
  await expect(deliver()).rejects.toThrow('git worktree failed');
  expect(user.git('worktree', 'list')).toContain('[goal/x]');
  // As if the command had begun.
  store.notes.set('delivery', true);
  await expect(deliver()).rejects.toThrow('was interrupted');
  expect(user.git('worktree', 'list')).not.toContain('[goal/x]');
});

test("a killed commit on the user's branch is made once, and leaves their git unlocked", () => {
  const user = makeRepo({ a: '1' }).write({ a: '2' });
  const repo = Repository.open(user.dir);
  const plan = { parent: repo.commitOf('HEAD'), tree: workingTree(repo), paths: ['a'], message: 'Change a' };
  setHook(user, 'reference-transaction', '[ $1 != prepared ] || kill -s KILL $PPID');
  expect(() => commitPaths(repo, plan)).toThrow('interrupted');
  expect(locksIn(user)).toContain('HEAD.lock');
  rmSync(join(user.dir, '.git/hooks/reference-transaction'));
  expect(commitPaths(repo, plan)).toEqual({ commit: user.git('rev-parse', 'HEAD') });
  expect([user.git('log', '--format=%s'), user.git('status', '--porcelain')]).toEqual(['Change a\nStart', '']);
  expect(locksIn(user)).toEqual([]);
});

test.each([
  ['before Muster began', 60, true],
  ['by the killed git', -2, false],
  ['long after the kill', -60, true],
])('an index lock that was taken %s', (_, noteShift, stays) => {
  const user = makeRepo({ a: '1' });
  const repo = Repository.open(user.dir);
  const [lock] = indexLocks(repo);
  const dying = ['-c', `alias.die=!touch ${lock}; kill -s KILL $PPID`, 'die'];
  expect(repo.tryGit(dying, { locks: [lock] })).toBeNull();
  const note = locksIn(user).find((path) => path.startsWith('muster-locks'));
  const noted = Date.now() / 1000 + noteShift;
  utimesSync(join(repo.gitDir, note), noted, noted);
  recoverFromKills(repo, []);
  expect(locksIn(user)).toEqual(stays ? ['index.lock'] : []);
});

test('a review that dies between its record and its report is finished by the same command', () => {
  const repo = brokenShop();
  const { once: compute } = Flow.prototype;
  const dying = vi.spyOn(Flow.prototype, 'once').mockImplementation(function (key, work) {
    if (key === 'render') throw new Error('killed');
    return compute.call(this, key, work);
  });
  expect(() => driveRun(repo, 'review --quick')).toThrow('killed');
  dying.mockRestore();
  const { step } = driveRun(repo, 'review --quick');
  expect([step.run, existsSync(step.report)]).toEqual(['r1', true]);
});

test('a resolve that dies while it begins its summary does not take that for an earlier one', async () => {
  const repo = brokenShop({ files: { '.muster/config.toml': '[gates]\ntest = "true"\n' } });
  const agent = shopAgent({ findings: [FIRST_ITEM] });
  const [{ folder }] = driveRun(repo, 'review --quick', agent).reviews;
  const { saveEffect } = Runs.prototype;
  const dying = vi.spyOn(Runs.prototype, 'saveEffect').mockImplementation(function (run, key, value) {
    if (key.endsWith('summary-begun')) throw new Error('killed');
    return saveEffect.call(this, run, key, value);
  });
  await expect(driveToEnd(repo, 'resolve', agent)).rejects.toThrow('killed');
  dying.mockRestore();
  expect(next(repo, 'r2').step).toBe('spawn');
  expect(readdirSync(folder).filter((name) => name.startsWith('resolution'))).toHaveLength(1);
});

test("Ctrl-C during a goal's gates costs the task no round", async () => {
  const interrupt = trap(`kill -s INT ${process.pid}; sleep 300`);
  const repo = goalRepo([{}], `[gates]\ntest = "${interrupt.line}"\n`);
  await goalUpTo(repo, /Commit task-1/);
  interrupt.arm();
  // As the terminal driver does, so that the signal does not end the process.
  const listener = () => undefined;
  process.on('SIGINT', listener);
  try {
    await expect(driveToEnd(repo, next(repo), goalAgent())).rejects.toThrow('was interrupted');
  } finally {
    process.off('SIGINT', listener);
  }
  await expectGoalToEnd(repo);
});
