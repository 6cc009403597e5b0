import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { surveyWorktrees } from '../../src/git/worktrees.ts';
import { Store } from '../../src/store/store.ts';
import { recordApproval, traceCommits } from '../../src/workflows/goal/git/approvals.ts';
import { makeGoalBranch } from '../../src/workflows/goal/git/goal-branch.ts';
import { mergeTask } from '../../src/workflows/goal/git/merge-task.ts';
import { openGoalWorktree, openTaskWorktree } from '../../src/workflows/goal/git/open-worktree.ts';
import { removeGoalWorktree, removeTaskWorktree } from '../../src/workflows/goal/git/remove-worktree.ts';
import { commitTask } from '../../src/workflows/goal/git/task-change.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';

const LIST = 'a\nb\nc\nd\ne\n';
const gatesOf = (...lines) => ({
  commands: lines.map((command) => ({ kind: 'test', command, source: 'config' })),
  timeoutSeconds: 60,
});

function startGoal(files = { list: LIST }) {
  const user = makeRepo(files);
  const repo = Repository.open(user.dir);
  const store = Store.open(repo.commonDir);
  onTestFinished(() => store.close());
  const workspace = { repo, store };
  const goal = makeGoalBranch(workspace, 'run', 'Tidy the café!');
  const commit = (place) => commitTask(goal, place, { kind: 'feat', subject: `Do ${place.task}` });
  const open = (task, command = '') => openTaskWorktree(repo, goal, task, { command, timeoutSeconds: 60 });
  const approve = (place, edits = {}) => {
    repoAt(place.root).write(edits);
    const { change } = commit(place);
    recordApproval(store, goal, { task: place.task, review: `review of ${place.task}`, change });
    return change;
  };
  return {
    ...{ user, repo, workspace, goal, commit, open, approve },
    merge: (place, ...gates) => mergeTask(workspace, goal, place, gatesOf(...gates)),
    remove: (place) => removeTaskWorktree(repo, goal, place),
    traced: () => traceCommits(workspace, goal).map(({ approval }) => approval?.task),
    hook: (name, text) => writeFileSync(join(user.dir, '.git/hooks', name), `#!/bin/sh\n${text}\n`, { mode: 0o755 }),
  };
}

test("parallel tasks merge, a conflict needs a new approval, and the user's checkout stays as it was", async () => {
  const { user, repo, workspace, goal, open, approve, commit, merge, remove, traced } = startGoal();
  expect(makeGoalBranch(workspace, 'run', 'Other')).toEqual(goal);
  expect(makeGoalBranch(workspace, 'next', 'Tidy the cafe').branch).toBe('goal/tidy-the-cafe-2');
  user.write({ list: 'staged' }).git('add', 'list');
  const status = user.write({ list: 'mine' }).git('status', '--porcelain', '--branch');
  const [one, two, three] = [await open('one'), await open('two'), await open('three')];
  expect(commit(one)).toEqual({ change: null });
  await expect(merge(one)).rejects.toThrow('No review has approved');
  approve(one, { list: LIST.replace('a', 'A\nA') });
  const second = approve(two, { list: LIST.replace('c', 'C') });
  approve(three, { list: LIST.replace('a', 'X') });
  expect(surveyWorktrees(repo, { protectedBranches: ['main'] }).found).toEqual([]);

  expect((await merge(one, 'false')).outcome).toBe('merged');
  for (const _ of [1, 2]) expect((await merge(two, 'echo broken; false')).errors).toContain('broken');
  expect(commit(two).change).toMatchObject({ identity: second.identity, base: user.git('rev-parse', goal.branch) });
  expect(remove(two).removed).toBe(false);
  expect((await merge(two, 'grep A list')).outcome).toBe('merged');

  for (const _ of [1, 2]) expect(await merge(three)).toEqual({ outcome: 'conflict', files: ['list'] });
  expect(commit(three).refused).toContain('markers remain in list');
  repoAt(three.root).write({ list: 'AX\nb\nC\nd\ne\n' });
  expect(commit(three).change.files).toEqual(['list']);
  expect((await merge(three)).outcome).toBe('changed-since-approval');
  approve(three);
  expect((await merge(three)).outcome).toBe('merged');

  expect(traced()).toEqual(['one', 'two', 'three']);
  expect(user.git('log', '-p', goal.branch)).not.toContain('<<<<');
  for (const place of [one, two, three, three]) expect(remove(place)).toEqual({ removed: true });
  expect(user.git('branch', '--list', 'muster-task/*')).toBe('');
  expect([user.git('status', '--porcelain', '--branch'), user.read('list')]).toEqual([status, 'mine']);
});

test('only the approved change reaches the goal branch', async () => {
  const { user, goal, open, approve, commit, merge, remove, traced, hook } = startGoal({
    list: 'x\nx\ny\nx\nx\ny\nx\n',
  });
  const place = await open('one');
  const person = repoAt(place.root).commit({ secret: 'key' }, 'Add a line').commit({ secret: null });
  const list = 'x\nx\nnew\ny\nx\nx\ny\nx\n';
  const { identity } = approve(place, { list });
  person.write({ list: list.replace('new', 'new ') });
  expect((await merge(place)).outcome).toBe('changed-since-approval');
  expect(commit(place).change.identity).not.toBe(identity);
  person.commit({ list: 'x\nx\ny\nx\nx\nnew\ny\nx\n' });
  expect((await merge(place)).outcome).toBe('changed-since-approval');
  person.commit({ list });

  user.git('switch', '-q', goal.branch);
  await expect(merge(place)).rejects.toThrow(`is checked out in ${user.dir}`);
  user.commit({ other: 'by hand' }).git('switch', '-q', 'main');
  expect((await merge(place)).outcome).toBe('merged');
  expect(traced()).toEqual([undefined, 'one']);
  expect(user.git('log', '--name-only', goal.branch)).not.toContain('secret');

  person.write({ later: 'work' });
  expect(remove(place).why).toContain('uncommitted edits to later');
  hook('pre-commit', 'echo not today; exit 1');
  expect(commit(place).refused).toContain('not today');
});

test("the set-up runs once, and what it leaves is nobody's work", async () => {
  const { repo, goal, open, approve, commit, merge, remove } = startGoal({ list: LIST, lock: '1\n' });
  expect((await open('one', 'touch half; echo no network; false')).setupFailure).toContain('no network');
  const command = 'echo ran >> log; echo 2 >> lock';
  await open('one', command);
  const [one, two] = [await open('one', command), await open('two')];
  expect(commit(one)).toEqual({ change: null });
  expect(approve(one, { a: 'a' }).files).toEqual(['a']);
  approve(two, { b: 'b' });
  await merge(two);
  expect((await merge(one, 'test -f b')).outcome).toBe('merged');
  expect(repoAt(one.root).read('log')).toBe('ran\n');
  expect(remove(one).removed).toBe(true);

  const whole = await openGoalWorktree(repo, goal, { command, timeoutSeconds: 60 });
  expect(repoAt(whole.root).git('ls-files')).toBe('a\nb\nlist\nlock');
  expect(removeGoalWorktree(repo, goal, whole.root).removed).toBe(true);
  expect(existsSync(whole.root)).toBe(false);
});

test('a worktree that was half made or deleted is made again, with its commits', async () => {
  const { open, approve, hook } = startGoal();
  hook('post-checkout', 'rm list; git worktree lock "$PWD"; kill -9 $PPID');
  await expect(open('one')).rejects.toThrow('git worktree failed');
  hook('post-checkout', '');
  const place = await open('one');
  expect(approve(place, { a: 'a' }).files).toEqual(['a']);
  rmSync(place.root, { recursive: true });
  expect(repoAt((await open('one')).root).read('a')).toBe('a');
});

test('kills before, during and after a merge lose nothing and merge nothing twice', async () => {
  const { user, goal, open, approve, merge, remove, traced, hook } = startGoal();
  const script = join(tempDir(), 'merge.cjs');
  const contents = `
    import { writeFileSync } from 'node:fs';
    import { Repository } from './git/repository.ts';
    import { Store } from './store/store.ts';
    import { mergeTask } from './workflows/goal/git/merge-task.ts';
    import { removeTaskWorktree } from './workflows/goal/git/remove-worktree.ts';
    const [dir, pidFile, goal, place, gates] = JSON.parse(process.argv[2]);
    writeFileSync(pidFile, String(process.pid));
    const repo = Repository.open(dir);
    mergeTask({ repo, store: Store.open(repo.commonDir) }, goal, place, gates)
      .then(() => removeTaskWorktree(repo, goal, place));`;
  const stdin = { contents, resolveDir: join(import.meta.dirname, '../../src') };
  const define = { __dirname: JSON.stringify(stdin.resolveDir) };
  buildSync({ stdin, define, bundle: true, platform: 'node', outfile: script });
  const pidFile = join(tempDir(), 'pid');
  const kill = `kill -9 $(cat ${pidFile})`;
  const at = (phase, ref) => `if [ $1 = ${phase} ] && grep -q '${ref}'; then ${kill} $PPID; fi`;
  const moments = {
    rebasing: at('prepared', 'muster-task/'),
    rebased: at('committed', 'muster-task/'),
    gates: '',
    merging: at('prepared', goal.branch),
    merged: at('committed', goal.branch),
    removed: at('committed', ' 00* refs/heads/muster-task/'),
  };
  const places = [];
  for (const name of ['first', ...Object.keys(moments)]) {
    places.push(await open(name));
    approve(places.at(-1), { [name]: name });
  }
  await merge(places[0]);
  for (const place of places.slice(1)) {
    hook('reference-transaction', moments[place.task]);
    const input = JSON.stringify([user.dir, pidFile, goal, place, place.task === 'gates' ? gatesOf(kill) : gatesOf()]);
    const { signal, stderr } = spawnSync(process.execPath, [script, input], { encoding: 'utf8' });
    expect(signal, `${place.task}: ${stderr}`).toBe('SIGKILL');
    rmSync(join(user.dir, '.git/hooks/reference-transaction'));
    if (!traced().includes(place.task)) expect(remove(place).removed, place.task).toBe(false);
    expect((await merge(place)).outcome, place.task).toBe('merged');
    expect(remove(place), place.task).toEqual({ removed: true });
  }
  const names = places.map(({ task }) => task);
  expect(traced()).toEqual(names);
  expect(user.git('diff', '--name-only', 'main', goal.branch).split('\n')).toEqual(names.toSorted());
});
