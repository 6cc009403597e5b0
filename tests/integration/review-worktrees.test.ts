import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { driveRun, driveToEnd, startRun } from '../support/drive.ts';
import { repoAt, tempDir } from '../support/repo.ts';
import { INJECTION, shop } from '../support/shop.ts';
import { addWorktree, breakIndex } from '../support/worktrees.ts';

const finder = ({ files }) => (files.includes('src/orders.js') ? { findings: [INJECTION] } : undefined);
const branches = ({ reviews }) => reviews.map(({ result }) => result.target.branch);

describe('review --all', () => {
  it('reviews side by side, newest first, and one failure stops no other', () => {
    const repo = shop();
    const docs = addWorktree(repo, 'docs').write({ 'notes.js': 'export const a = 1;\n' });
    breakIndex(addWorktree(repo, 'broken').commit({ 'b.js': 'b();\n' }));
    const first = startRun(repo, 'review --all --quick');
    expect(new Set(first.jobs.flatMap(({ files }) => files))).toEqual(new Set(['notes.js', 'src/orders.js']));

    const { step, reviews } = driveRun(repo, first, finder);
    expect(step).toMatchObject({ verdict: 'BLOCK', ok: false });
    expect(step.summary.split('\n')).toEqual([
      expect.stringMatching(/^- docs: APPROVED\b/),
      expect.stringMatching(/^- feature\/orders: BLOCK/),
      expect.stringMatching(/^- broken: Failed\. .*index/),
      '3 worktrees: 1 APPROVED, 1 BLOCK, 1 failed.',
    ]);
    expect(reviews.find(({ result }) => result.target.branch === 'docs').folder).toContain(docs.dir);
  });

  it('is not approved while a worktree could not be reviewed, even one that vanishes midway', () => {
    const repo = shop();
    const other = addWorktree(repo, 'other').commit({ 'b.js': 'b();\n' });
    const first = startRun(repo, 'review --all --quick');
    rmSync(other.dir, { recursive: true });
    const run = driveRun(repo, first);
    expect(run.step).toMatchObject({ verdict: 'INCOMPLETE', ok: false });
    expect(branches(run)).toEqual(['feature/orders']);
  });

  it('skips what is detached, protected, mid-merge, mid-rebase, gone or idle, and takes a branch once', () => {
    const repo = shop();
    const clash = (name) => addWorktree(repo, name).commit({ 'src/orders.js': `${name}();\n` });
    expect(() => clash('merging').git('merge', 'feature/orders')).toThrow();
    expect(() => clash('rebasing').git('rebase', 'feature/orders')).toThrow();
    clash('detached').git('checkout', '-q', '--detach');
    clash('release/1');
    rmSync(clash('gone').dir, { recursive: true });
    addWorktree(repo, 'idle');
    const twin = join(tempDir(), 'twin');
    repo.git('worktree', 'add', '-q', '--force', twin, 'feature/orders');
    repoAt(twin).write({ 'newer.js': 'newer();\n' });

    const run = driveRun(repo, 'review --all --quick');
    expect(branches(run)).toEqual(['feature/orders']);
    expect(run.result.files.map(({ path }) => path)).toContain('newer.js');
    const report = repoAt('/').read(run.step.report);
    for (const why of ['a merge', 'a rebase', '(detached)', 'protected', 'is gone', 'no work', 'newer work'])
      expect(report).toContain(why);
  });

  it('works from a worktree of a bare repository, and by the config key', () => {
    const bare = join(tempDir(), 'bare.git');
    const origin = shop();
    origin.git('checkout', '-q', 'main');
    origin
      .commit({ '.muster/config.toml': '[review]\nall_worktrees = true\n' })
      .git('clone', '-q', '--bare', '.', bare);
    const [one] = ['one', 'two'].map((name) => addWorktree(repoAt(bare), name).write({ [`${name}.js`]: 'go();\n' }));
    expect(branches(driveRun(one, 'review --quick')).sort()).toEqual(['one', 'two']);
  });

  it('asks once about the agents of all worktrees together', async () => {
    const repo = shop().write({ '.muster/config.toml': '[review]\nask_over_jobs = 3\n' });
    addWorktree(repo, 'other').commit({ 'b.js': 'b();\n' });
    const run = await driveToEnd(repo, 'review --all --quick --team principal:2', undefined, () => 'yes');
    expect(run.questions).toEqual([expect.stringContaining('2 worktrees takes 4 agents')]);
    expect(run.jobs).toHaveLength(4);
  });

  it('resumes, and does not review a finished worktree again', () => {
    const repo = shop();
    addWorktree(repo, 'other').commit({ 'b.js': 'b();\n' });
    const first = startRun(repo, 'review --all --quick');
    expect(startRun(repo, 'review --all --quick')).toEqual(first);
    driveRun(repo, first);
    const again = driveRun(repo, 'review --all --quick');
    expect(again.jobs).toEqual([]);
    expect(again.step.verdict).toBe('APPROVED');
  });
});

describe('a review of one worktree', () => {
  it('says in one line that others await review, until they are reviewed', () => {
    const repo = shop();
    const other = addWorktree(repo, 'other').commit({ 'b.js': 'b();\n' });
    expect(driveRun(repo, 'review --quick').step.summary).toMatch(/\n1 other worktree awaits review: other\. .*$/);
    driveRun(other, 'review --quick');
    expect(driveRun(repo, 'review --quick').step.summary).not.toContain('worktree');
    writeFileSync(join(other.dir, 'b.js'), 'c();\n');
    expect(driveRun(repo, 'review --quick').step.summary).toContain('awaits review: other');
  });

  it.each([
    ['yes', ['other']],
    ['no', []],
  ])('offers the others when it has nothing to review: %s', async (option, reviewed) => {
    const repo = shop();
    repo.git('checkout', '-q', 'main');
    addWorktree(repo, 'other').commit({ 'b.js': 'b();\n' });
    const run = await driveToEnd(repo, 'review --quick', undefined, () => option);
    expect(run.questions).toEqual([expect.stringContaining('other')]);
    expect(run.step.step).toBe('done');
    expect(branches(run)).toEqual(reviewed);
  });

  it('refuses a --path that is no worktree, and rival targets', () => {
    const repo = shop();
    expect(() => startRun(repo, 'review --path src')).toThrow('is no worktree');
    expect(() => startRun(repo, 'review --all --path .')).toThrow('--all cannot be combined with --path');
    expect(() => startRun(repo, 'review HEAD --all')).toThrow('cannot be combined');
    expect(() => startRun(repo, 'review #4 --staged')).toThrow('a pull request cannot be combined with --staged');
  });
});
