import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { diffFiles } from '../../src/git/diff.ts';
import { commitMessages } from '../../src/git/log.ts';
import { PROTECTED_BRANCHES } from '../../src/git/protected-branches.ts';
import { Repository } from '../../src/git/repository.ts';
import { resolveTarget } from '../../src/git/target.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';

function review(made, request = {}) {
  const repo = Repository.open(made.dir);
  const target = resolveTarget(repo, request, PROTECTED_BRANCHES);
  const files = diffFiles(repo, target.base, target.head, target.paths).map((file) => file.path);
  return { ...target, files, messages: commitMessages(repo, target) };
}

/** On `work`, two commits past a `main` that has since moved on. */
function diverged(onMain = { theirs: 'main\n' }) {
  const made = makeRepo({ start: 'start\n' }).branch('work');
  made.commit({ one: '1\n' }, 'One').commit({ 'src/two.ts': '2\n' }, 'Two\n\nBecause.');
  made.git('checkout', '-q', 'main');
  made.commit(onMain, 'Theirs').git('checkout', '-q', 'work');
  return made;
}
const id = (made, ref) => made.git('rev-parse', ref);
const own = ['one', 'src/two.ts'];

describe('the work in a worktree', () => {
  it('is the branch against its merge base, and HEAD itself when clean', () => {
    const made = diverged();
    expect(review(made)).toMatchObject({
      kind: 'branch',
      branch: 'work',
      head: id(made, 'HEAD'),
      trusted: id(made, 'main'),
      files: own,
      messages: ['One', 'Two\n\nBecause.'],
    });
    made.write({ untracked: 'u' });
    expect(review(made)).toMatchObject({ commit: id(made, 'HEAD'), files: [...own, 'untracked'] });
    expect(review(made, { ref: 'work' })).toEqual(review(made));
    expect(made.git('status', '--short')).toBe('?? untracked');
  });

  it('is only what is uncommitted on a protected branch, unless a base is given', () => {
    const made = makeRepo({ a: '1' }).commit({ b: '2' });
    expect(review(made).files).toEqual([]);
    made.write({ c: '3' });
    expect(review(made)).toMatchObject({ kind: 'uncommitted', files: ['c'], messages: [] });
    expect(review(made, { base: 'HEAD~' })).toMatchObject({ kind: 'branch', files: ['b', 'c'] });
  });

  it.each([undefined, { start: 's' }])('splits into staged and unstaged (first commit: %o)', (first) => {
    const made = makeRepo(first).write({ staged: 's' });
    made.git('add', 'staged');
    made.write({ untracked: 'u' });
    expect(review(made, { staged: true }).files).toEqual(['staged']);
    expect(review(made, { unstaged: true }).files).toEqual(['untracked']);
    expect(review(made)).toMatchObject({ files: ['staged', 'untracked'], commit: first ? id(made, 'HEAD') : null });
  });

  it("leaves out the base's changes during a merge, conflicts and all", () => {
    const made = diverged({ theirs: 't\n', one: 'clash\n' });
    expect(() => made.git('merge', 'main')).toThrow();
    expect(review(made)).toMatchObject({ base: id(made, 'main'), files: own });
    expect(() => review(made, { staged: true })).toThrow(/unresolved conflicts in one:/);
  });

  it('belongs to a commit on a detached HEAD, and to its branch during a rebase', () => {
    const made = diverged({ one: 'clash\n' });
    made.git('checkout', '-q', '--detach');
    expect(review(made)).toMatchObject({ branch: `commit-${id(made, 'HEAD').slice(0, 7)}`, files: own });
    expect(() => made.git('rebase', 'main', 'work')).toThrow();
    expect(review(made)).toMatchObject({ branch: 'work', files: ['one'] });
  });

  it('needs no base on the only branch, but asks for one among several', () => {
    const made = makeRepo({ a: '1' }).write({ b: '2' });
    made.git('branch', '-m', 'trunk');
    expect(review(made).files).toEqual(['b']);
    expect(() => review(made.branch('work'))).toThrow(/--base/);
  });

  it('works in a SHA-256 repository', () => {
    const made = repoAt(tempDir()).write({ a: '1' });
    made.git('init', '-q', '--object-format=sha256');
    expect(review(made).files).toEqual(['a']);
  });
});

describe('committed work', () => {
  it('is one commit, filed under the branch whose own work it is', () => {
    const made = diverged();
    expect(review(made, { ref: 'HEAD' })).toMatchObject({ branch: 'work', files: ['src/two.ts'] });
    expect(review(made, { ref: 'HEAD~' })).toMatchObject({ branch: 'work', messages: ['One'] });
    const root = id(made, 'HEAD~2');
    expect(review(made, { ref: root })).toMatchObject({
      branch: `commit-${root.slice(0, 7)}`,
      files: ['start'],
      messages: ['Start'],
    });
  });

  it('is what a merge brought in, judged by the rules from before it', () => {
    const made = diverged();
    made.git('checkout', '-q', 'main');
    made.git('merge', '-q', '--no-edit', 'work');
    const merge = review(made, { ref: 'HEAD' });
    expect(merge).toMatchObject({ files: own, trusted: id(made, 'HEAD~'), messages: ['One', 'Two\n\nBecause.'] });
  });

  it.each(['main..work', 'main...work', 'work', 'refs/heads/work'])('is the same from main as %s', (ref) => {
    const made = diverged().write({ untracked: 'u' });
    made.git('checkout', '-q', 'main');
    expect(review(made, { ref })).toMatchObject({ branch: 'work', files: own, trusted: id(made, 'main') });
  });

  it('can be a branch that only the remote has', () => {
    const clone = repoAt(tempDir());
    const origin = diverged();
    origin.git('checkout', '-q', 'main');
    clone.git('clone', '-q', origin.dir, '.');
    expect(review(clone, { ref: 'work' })).toMatchObject({ branch: 'work', files: own });
  });

  it('gives the latest fifty messages', () => {
    const made = makeRepo({ a: '1' }).branch('work');
    for (let n = 1; n <= 52; n++) made.git('commit', '-q', '--allow-empty', '-m', `${n}`);
    expect(review(made).messages).toEqual(Array.from({ length: 50 }, (_, n) => `${n + 3}`));
  });
});

describe('path limits', () => {
  it('take folders, globs and absolute paths', () => {
    const made = diverged();
    for (const path of ['./src/', '*.ts', 's*/**', join(made.dir, 'src')]) {
      expect(review(made, { paths: [path] }).files).toEqual(['src/two.ts']);
    }
    expect(review(made, { paths: ['.'] })).toMatchObject({ paths: [], files: own });
    expect(review(made, { paths: ['start'] }).files).toEqual([]);
  });
});

describe('bad input', () => {
  it.each([
    [{ staged: true, unstaged: true }, /cannot be combined/],
    [{ staged: true, ref: 'main' }, /cannot be combined/],
    [{ unstaged: true, base: 'main' }, /cannot be combined/],
    [{ ref: 'main..work', base: 'main' }, /names its own base/],
    [{ ref: 'HEAD', base: 'main' }, /range main\.\.HEAD/],
    [{ ref: 'wrok' }, /Did you mean "work"/],
    [{ ref: '--all' }, /looks like an option/],
    [{ ref: 'main..--all' }, /looks like an option/],
    [{ base: 'nope' }, /no branch, tag or commit "nope"/],
    [{ paths: ['src', 'nope'] }, /matches "nope"/],
    [{ paths: ['../x'] }, /outside the repository/],
  ])('%o is refused', (request, message) => {
    expect(() => review(diverged(), request)).toThrow(message);
  });

  it('names unrelated histories and a missing first commit', () => {
    const made = diverged();
    made.git('checkout', '-q', '--orphan', 'island');
    expect(() => review(made.commit())).toThrow(/share no history/);
    expect(() => review(makeRepo(), { ref: 'HEAD' })).toThrow(/no commit yet/);
  });

  it('says how to deepen a shallow clone, and the advice works', () => {
    const origin = diverged();
    origin.git('checkout', '-q', 'main');
    const clone = repoAt(tempDir());
    clone.git('clone', '-q', '--depth=1', '--branch=work', `file://${origin.dir}`, '.');
    for (const request of [{}, { ref: 'HEAD' }, { ref: 'HEAD~' }]) {
      expect(() => review(clone, request)).toThrow(/git fetch --unshallow/);
    }
    clone.git('remote', 'set-branches', 'origin', '*');
    clone.git('fetch', '-q', '--depth=1');
    expect(() => review(clone)).toThrow(/does not reach the merge base/);
    clone.git('fetch', '-q', '--unshallow');
    expect(review(clone).files).toEqual(own);
  });
});
