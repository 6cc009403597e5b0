import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { deletionLocks } from '../../src/git/locks.ts';
import { Repository } from '../../src/git/repository.ts';
import { pinTree, workingTree } from '../../src/git/snapshot.ts';
import { copyText } from '../../src/store/run-copy.ts';
import { restoreCheckpoint, saveCheckpoint } from '../../src/tasks/checkpoint.ts';
import { collect } from '../../src/upkeep/gc/collect.ts';
import { muster } from '../support/cli.ts';
import { driveRun, driveToEnd, startRun, withEngine } from '../support/drive.ts';
import { goalAgent, goalRepo } from '../support/goal.ts';
import { seeded } from '../support/random.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { INJECTION, shop } from '../support/shop.ts';

const DAY = 86_400_000;
const QUICK = 'review --quick';
const finds = (job) => (job.agent === 'muster:reviewer' ? { findings: [INJECTION] } : undefined);
const inWorkspace = (repo, work) => withEngine(repo, ({ store }) => work({ repo: Repository.open(repo.dir), store }));
/** As if it ran `after` days from now. */
const gc = (repo, { after = 15, dryRun = false, temporary = tempDir() } = {}) =>
  inWorkspace(repo, (workspace) => collect(workspace, { days: 14, dryRun, now: Date.now() + after * DAY, temporary }));
const reasons = ({ kept }, kind) => kept.filter((each) => each.kind === kind).map(({ why }) => why);
const names = ({ removed }, kind) => removed.filter((each) => each.kind === kind).map(({ name }) => name);

function prune(repo) {
  repo.git('reflog', 'expire', '--expire=now', '--all');
  repo.git('gc', '-q', '--prune=now');
}

test('after gc, the next review of a live branch is incremental, even under a new name', () => {
  const repo = shop().write({ 'src/tax.js': 'export const a = 1;\n' });
  const { step, jobs } = driveRun(repo, QUICK, finds);
  repo.write({ 'src/tax.js': 'export const a = 1;\nexport const b = 2;\n' }).git('branch', '-m', 'feature/renamed');
  expect(gc(repo, { after: 13 }).removed).toEqual([]);
  const dry = gc(repo, { dryRun: true });
  expect(existsSync(jobs[0].brief)).toBe(true);
  expect(gc(repo)).toEqual(dry);
  expect(reasons(dry, 'snapshot')).toEqual(['the next review of feature/orders starts from it']);
  expect([existsSync(jobs[0].brief), existsSync(step.report)]).toEqual([false, true]);
  repo.git('gc', '-q', '--prune=now');
  const { result } = driveRun(repo, QUICK);
  expect(result).toMatchObject({
    round: 2,
    alreadyReviewed: ['src/orders.js'],
    files: [{ path: 'src/tax.js', added: 1 }],
  });
});

test('an unfinished run resumes after gc, however old it is', () => {
  const repo = shop().write({ 'src/tax.js': 'export const a = 1;\n' });
  const step = startRun(repo, QUICK);
  repo.write({ 'src/tax.js': null });
  const collected = gc(repo, { after: 999 });
  expect([collected.removed, new Set(collected.kept.map(({ why }) => why))]).toEqual([
    [],
    new Set(['r1 is unfinished']),
  ]);
  prune(repo);
  expect(driveRun(repo, step, finds).step.verdict).toBe('BLOCK');
});

test("a deleted branch's snapshot goes, and its review can still be shown", () => {
  const repo = shop().write({ 'src/tax.js': 'export const a = 1;\n' });
  const { head } = driveRun(repo, QUICK, finds).result.target;
  repo.write({ 'src/tax.js': null }).git('checkout', '-q', 'main');
  repo.git('branch', '-D', 'feature/orders');
  const env = { TMPDIR: tempDir() };
  expect(muster(repo.dir, ['gc', '--older-than', 'a week'], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('whole number of days'),
  });
  expect(muster(repo.dir, ['gc', '--older-than', '0'], { env }).stdout).toContain(
    `Removed:\n  1 snapshot (${head.slice(0, 12)})\n  1 folder of briefs`,
  );
  prune(repo);
  expect(Repository.open(repo.dir).commitOf(head)).toBeNull();
  expect(muster(repo.dir, ['show', 'r1']).stdout).toContain(INJECTION.title);
  expect(muster(repo.dir, ['show', 'r1', '--html']).stdout).toContain('Git no longer has the code');
});

test('gc waits for sync while a lost run can be rebuilt, and not for a copy that sync refuses', () => {
  const repo = shop();
  const folder = dirname(driveRun(repo, QUICK, finds).step.report);
  const name = readdirSync(folder).find((each) => each.endsWith('.run.json'));
  const { copy } = JSON.parse(readFileSync(join(folder, name), 'utf8'));
  rmSync(join(repo.dir, '.git/muster'), { recursive: true });
  const run = () => muster(repo.dir, ['gc'], { env: { TMPDIR: tempDir() } });
  const refusal = { code: 2, stderr: expect.stringContaining('`muster sync` first') };
  expect(run()).toMatchObject(refusal);
  startRun(repo, QUICK);
  expect(run()).toMatchObject(refusal);
  // Well formed, but its review cannot be rendered.
  copy.reviews[0].result.files = null;
  writeFileSync(join(folder, name), copyText(copy)(repo.dir));
  expect(run()).toMatchObject({ code: 0 });
});

test('a checkpoint or a snapshot that no run made goes only once its work is committed', () => {
  const repo = makeRepo({ a: '1', b: '1' });
  const save = (files) => inWorkspace(repo.write(files), (workspace) => saveCheckpoint(workspace, 'by hand'));
  save({ a: 'only here' });
  inWorkspace(repo, (workspace) => pinTree(workspace.repo, workingTree(workspace.repo), []));
  save({ a: '2' });
  repo.commit({ b: 'committed with it' });
  inWorkspace(repo, ({ store }) => store.tasks.save({ id: 't1', worktree: repo.dir, status: 'open' }));
  save({});
  expect(names(gc(repo, { after: 1 }), 'checkpoint')).toEqual([]);
  const locks = deletionLocks(Repository.open(repo.dir));
  Repository.open(repo.dir).tryGit(['-c', `alias.die=!touch ${locks[0]}; kill -s KILL $PPID`, 'die'], { locks });
  const collected = gc(repo);
  expect(names(collected, 'checkpoint')).toEqual(['c2']);
  expect(reasons(collected, 'checkpoint').sort()).toEqual([
    'it may be the only copy of uncommitted work',
    'task t1 is open',
  ]);
  expect(reasons(collected, 'snapshot')).toEqual(['it may be the only copy of uncommitted work']);
  prune(repo);
  inWorkspace(repo, (workspace) => restoreCheckpoint(workspace, 'c1'));
  expect(repo.read('a')).toBe('only here');
});

test("a goal's worktree stays while the goal is unfinished, and goes once it is given up with no work in it", async () => {
  const repo = goalRepo();
  const agent = goalAgent({
    engineer: () => {
      throw new Error('stop');
    },
  });
  await expect(driveToEnd(repo, 'goal plan.md --yes', agent)).rejects.toThrow('stop');
  expect(reasons(gc(repo), 'worktree')).toEqual(['r1 is unfinished']);
  withEngine(repo, (engine) => engine.abandon('r1', 'a test'));
  expect(names(gc(repo, { after: 0 }), 'branch')).toEqual(['muster-task/write-the-parts/task-1']);
  expect(repo.git('branch', '--format=%(refname:short)').split('\n')).toEqual(['goal/write-the-parts', 'main']);
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1);
});

/** Each leaves something in a task's worktree that is nowhere else. */
const WORK = {
  commit: (tree, mark) => tree.commit({ [mark]: mark }),
  detached(tree, mark) {
    tree.git('checkout', '-q', '--detach');
    tree.commit({ [mark]: mark });
  },
  edit: (tree, mark) => tree.write({ a: mark }),
  untracked: (tree, mark) => tree.write({ [`new/${mark}`]: mark }),
  staged(tree, mark) {
    tree.write({ b: mark }).git('add', 'b');
    tree.write({ b: '1' });
  },
  hidden(tree, mark) {
    tree.git('update-index', '--assume-unchanged', 'c');
    tree.write({ c: mark });
  },
  nested: (tree, mark) => tree.git('init', '-q', '--template=', mark),
  patch: (tree, mark) => tree.write({ '.muster/reviews/.gitignore': '*', '.muster/reviews/x/y/job.patch': mark }),
  locked: (tree) => tree.git('worktree', 'lock', tree.dir),
};

test.each([1, 2])('only worktrees and branches whose work is all merged go (seed %i)', (seed) => {
  const random = seeded(seed);
  const repo = makeRepo({ a: '1', b: '1', c: '1', '.gitignore': '.muster/worktrees' });
  repo.git('branch', 'goal/g');
  const kinds = Object.keys(WORK);
  const mixes = [[], [], ...kinds.map((kind) => [kind]), random.shuffle(kinds).slice(0, 2)];
  const tasks = random.shuffle(mixes).map((mix, at) => {
    const [branch, tree] = [`muster-task/g/t${at}`, repoAt(join(repo.dir, `.muster/worktrees/g/t${at}`))];
    repo.git('worktree', 'add', '-q', '-b', branch, tree.dir, 'goal/g');
    if (random.int(2))
      repo.git('branch', '-f', 'goal/g', tree.commit({ [`landed-${at}`]: '1' }).git('rev-parse', 'HEAD'));
    for (const kind of mix) WORK[kind](tree, `${kind}-${at}`);
    return { branch, root: tree.dir, isMerged: mix.length === 0 };
  });
  if (seed % 2) {
    repo.git('merge', '-q', '--ff-only', 'goal/g');
    repo.git('branch', '-d', 'goal/g');
  }
  const collected = gc(repo);
  const branches = repo.git('branch', '--format=%(refname:short)').split('\n');
  expect(tasks.map(({ root, branch }) => [existsSync(root), branches.includes(branch)])).toEqual(
    tasks.map(({ isMerged }) => [!isMerged, !isMerged]),
  );
  expect([collected.failed, reasons(collected, 'worktree').length]).toEqual([[], mixes.length - 2]);
});

test('old scratch goes, but nothing behind a link, nothing tracked and nothing that is not scratch', () => {
  const [repo, temporary, outside] = [makeRepo({ '.muster/jobs/r7-abcd/a.md': '' }), tempDir(), tempDir()];
  const old = ['.git/muster-files-abc123/a', '.muster/jobs/r8-abcd/a.md', '.muster/reviews/x/y/a.md.12.tmp'];
  const others = ['.muster/jobs/r9-abcd/fix.patch', '.muster/reviews/x/y/a.patch', '.git/muster/state.db.damaged-1'];
  repo.write(Object.fromEntries([...old, ...others].map((path) => [path, ''])));
  for (const name of ['muster-git-abc123', 'muster-lint-inuse1', 'muster-notes']) mkdirSync(join(temporary, name));
  const inUse = new Date(Date.now() + 14.5 * DAY);
  utimesSync(join(temporary, 'muster-lint-inuse1'), inUse, inUse);
  mkdirSync(join(outside, 'r5-abcd'));
  writeFileSync(join(outside, 'r5-abcd/a.md'), '');
  symlinkSync(join(outside, 'r5-abcd'), join(repo.dir, '.muster/jobs/r5-abcd'));
  gc(repo, { temporary });
  expect([...old, ...others].filter((path) => existsSync(join(repo.dir, path)))).toEqual(others);
  expect(readdirSync(temporary).sort()).toEqual(['muster-lint-inuse1', 'muster-notes']);
  expect(repo.git('ls-files', '--deleted')).toBe('');
  const jobs = join(repo.dir, '.muster/jobs');
  renameSync(jobs, join(dirname(jobs), 'was-jobs'));
  symlinkSync(outside, jobs);
  expect(reasons(gc(repo), 'briefs')).toEqual([expect.stringContaining('symbolic link')]);
  expect(existsSync(join(outside, 'r5-abcd/a.md'))).toBe(true);
});

test('stale caches and notes go, and what a person decided stays', () => {
  const repo = shop();
  driveRun(repo, `${QUICK} --yes`);
  const [current, gone] = [repo.git('rev-parse', 'HEAD:src/db.js'), 'a'.repeat(40)];
  const watched = ['ambient', 'chose:session', 'thread:1', 'yes:r1'];
  const state = () =>
    inWorkspace(repo, ({ store }) => ({
      notes: watched.filter((key) => store.notes.get(key) !== undefined),
      blobs: [...store.blobFacts.get('kind', [current, gone]).keys()],
      trees: store.gateRuns.trees(),
    }));
  inWorkspace(repo, ({ store }) => {
    for (const key of watched) store.notes.set(key, true);
    store.blobFacts.set(
      'kind',
      new Map([
        [current, []],
        [gone, []],
      ]),
    );
    store.gateRuns.save({ tree: gone, command: 'test' });
    store.events.log('gate.ran', { tree: gone });
  });
  gc(repo, { after: 1 });
  expect(state()).toEqual({ notes: watched, blobs: [current], trees: [gone] });
  gc(repo, { after: 16 });
  expect(state()).toEqual({ notes: ['ambient', 'thread:1'], blobs: [current], trees: [] });
});
