import { existsSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { defaultBase, isProtected } from '../../src/git/branches.ts';
import { fetchCommit } from '../../src/git/fetch-pull.ts';
import { locateRepository } from '../../src/git/locate.ts';
import { PROTECTED_BRANCHES } from '../../src/git/protected-branches.ts';
import { Repository } from '../../src/git/repository.ts';
import { indexTree, pinTree, workingTree } from '../../src/git/snapshot.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';

afterEach(() => vi.unstubAllEnvs());

describe('locating', () => {
  it('agrees with git in a subfolder, through a symlink, in a linked worktree and in a submodule', () => {
    const made = makeRepo({ 'src/a': 'a' });
    const [link, linked] = [join(tempDir(), 'link'), join(tempDir(), 'linked')];
    symlinkSync(made.dir, link);
    made.git('worktree', 'add', '-q', linked);
    made.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', makeRepo({ b: 'b' }).dir, 'lib');
    for (const dir of [join(made.dir, 'src'), link, linked, join(made.dir, 'lib')]) {
      const [root, gitDir, commonDir] = repoAt(dir)
        .git('rev-parse', '--path-format=absolute', '--show-toplevel', '--git-dir', '--git-common-dir')
        .split('\n');
      expect(locateRepository(dir)).toEqual({ root, gitDir, commonDir });
    }
  });

  it('finds nothing outside a repository or in a missing folder', () => {
    expect(locateRepository(tempDir())).toBeNull();
    expect(locateRepository(join(tempDir(), 'gone'))).toBeNull();
  });
});

describe('a repository', () => {
  it('says why it cannot be opened', () => {
    const bare = repoAt(tempDir());
    bare.git('init', '-q', '--bare');
    const made = makeRepo({ a: 'a' });
    expect(() => Repository.open(join(made.dir, 'gone'))).toThrow(/no folder/);
    expect(() => Repository.open(join(made.dir, 'a'))).toThrow(/is a file/);
    expect(() => Repository.open(tempDir())).toThrow(/not a git repository/);
    expect(() => Repository.open(bare.dir)).toThrow(/bare/);
    vi.stubEnv('HOME', tempDir());
    vi.stubEnv('GIT_CONFIG_NOSYSTEM', '1');
    vi.stubEnv('GIT_TEST_ASSUME_DIFFERENT_OWNER', '1');
    expect(() => Repository.open(made.dir)).toThrow(/safe\.directory/);
    vi.stubEnv('PATH', tempDir());
    expect(() => Repository.open(made.dir)).toThrow(/git was not found/);
  });

  it("ignores the variables that another repository's hook left behind", () => {
    const [made, other] = [makeRepo({ a: 'a' }), makeRepo({ b: 'b' })];
    vi.stubEnv('GIT_DIR', join(other.dir, '.git'));
    vi.stubEnv('GIT_INDEX_FILE', join(other.dir, '.git/index'));
    expect(Repository.open(made.dir).git(['ls-files'])).toBe('a');
  });

  it('resolves commits and nothing else', () => {
    const made = makeRepo({ a: 'a' });
    made.git('tag', '-a', '-m', 'v1', 'v1');
    const repo = Repository.open(made.dir);
    for (const ref of ['main', 'v1', ':/Start']) expect(repo.commitOf(ref)).toBe(made.git('rev-parse', 'HEAD'));
    for (const ref of ['--all', '', '^main', 'main..main', 'HEAD:a', 'f'.repeat(40), 'a\0']) {
      expect(repo.commitOf(ref)).toBeNull();
    }
    expect(() => repo.git(['cat-file', '-p', 'nope'])).toThrow(/git cat-file failed.*nope/);
  });

  it('reads text at a revision, and follows a name that moves', () => {
    const made = makeRepo({ 'd/"é"\n.txt': 'one\r\n', empty: '', bin: Buffer.from([0, 1, 2]) });
    const repo = Repository.open(made.dir);
    const texts = repo.readTexts('HEAD', ['d', 'gone', 'bin', 'empty', 'd/"é"\n.txt']);
    expect(Object.fromEntries(texts)).toEqual({ empty: '', 'd/"é"\n.txt': 'one\n' });
    made.commit({ empty: 'full' });
    expect(repo.readText('HEAD', 'empty')).toBe('full');
    const blob = made.git('rev-parse', 'HEAD:empty');
    expect([...repo.readBlobs(['f'.repeat(40), made.git('rev-parse', 'HEAD'), blob])]).toEqual([
      [blob, Buffer.from('full')],
    ]);
  });
});

describe('branches', () => {
  it("prefers the remote's default branch, and protects it", () => {
    const origin = makeRepo({ a: 'a' }).branch('trunk');
    const clone = repoAt(tempDir());
    clone.git('clone', '-q', origin.dir, '.');
    const repo = Repository.open(clone.dir);
    expect(defaultBase(repo)).toBe('origin/trunk');
    const names = ['trunk', 'main', 'release/1', 'release/1/fix', 'releases', 'fix/main'];
    expect(names.filter((name) => isProtected(repo, name, PROTECTED_BRANCHES))).toEqual(names.slice(0, 4));
  });

  it("falls back to main, and to the remote's when the local one is behind", () => {
    const made = makeRepo({ a: 'a' }).branch('work').commit({ a: 'b' });
    const repo = Repository.open(made.dir);
    expect(defaultBase(repo)).toBe('main');
    made.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
    expect(defaultBase(repo)).toBe('origin/main');
    expect(defaultBase(Repository.open(makeRepo().dir))).toBeNull();
  });
});

describe('a snapshot', () => {
  const contents = (made, take = workingTree) => {
    const repo = Repository.open(made.dir);
    const tree = take(repo);
    return Object.fromEntries(repo.readTexts(tree, repo.listFiles(tree).keys()));
  };

  it('holds edits and untracked files, and leaves a locked, split index as it was', () => {
    const made = makeRepo({ '.gitignore': 'log', a: '1', gone: 'x', folder: 'was a file' });
    made.git('config', 'core.splitIndex', 'true');
    made.write({ a: '2' }).git('add', 'a');
    made.write({ a: '3', gone: null, folder: null, log: 'x', '-n *': 'new', '.git/index.lock': '' });
    made.write({ 'folder/b': 'b' });
    const before = readFileSync(join(made.dir, '.git/index'));
    expect(contents(made)).toEqual({ '.gitignore': 'log', a: '3', '-n *': 'new', 'folder/b': 'b' });
    expect(contents(made, indexTree)).toMatchObject({ a: '2', gone: 'x' });
    expect(readFileSync(join(made.dir, '.git/index'))).toEqual(before);
  });

  it('works before the first commit, beside a nested repository without one', () => {
    const made = makeRepo().write({ a: '1', 'nested/b': '2' });
    repoAt(join(made.dir, 'nested')).git('init', '-q');
    expect(contents(made)).toEqual({ a: '1' });
  });

  it.each(['--sparse-index', '--no-sparse-index'])('keeps files outside a sparse checkout (%s)', (mode) => {
    const made = makeRepo({ 'in/a': '1', 'out/b': '2' });
    made.git('sparse-checkout', 'set', '--cone', mode, 'in');
    made.write({ 'in/a': '3', 'out/c': '4' });
    expect(contents(made)).toEqual({ 'in/a': '3', 'out/b': '2', 'out/c': '4' });
  });

  it('sees an edit of the same size made in the second that the index was written', () => {
    const made = makeRepo().write({ a: '1' });
    const backdate = (path) => utimesSync(join(made.dir, path), 1e9, 1e9);
    made.git('config', 'core.trustctime', 'false');
    backdate('a');
    made.commit().write({ a: '2' });
    backdate('a');
    backdate('.git/index');
    expect(contents(made)).toEqual({ a: '2' });
  });

  it('has the same id whoever pins it, and survives garbage collection', () => {
    const made = makeRepo({ a: '1' }).write({ a: '2' });
    const repo = Repository.open(made.dir);
    const pin = () => pinTree(repo, workingTree(repo), [made.git('rev-parse', 'HEAD')]);
    const id = pin();
    made.git('config', 'commit.gpgSign', 'true');
    made.git('config', 'i18n.commitEncoding', 'latin1');
    vi.stubEnv('GIT_AUTHOR_NAME', 'Other');
    expect(pin()).toBe(id);
    made.git('gc', '-q', '--prune=now');
    expect(made.git('show', `${id}:a`)).toBe('2');
  });
});

it('fetches again after a kill left the lock of the ref that keeps the commit', () => {
  const remote = makeRepo({ a: 'a' });
  const tip = remote.git('rev-parse', 'HEAD');
  const repo = Repository.open(makeRepo({ b: 'b' }).dir);
  const lock = join(repo.commonDir, `refs/muster/fetched/${tip}.lock`);
  // No hook runs in that command, so a git that stands first on the PATH does the dying.
  const dying = `mkdir -p "$(dirname "${lock}")"; touch "${lock}"; kill -s KILL $$`;
  const script = `#!/bin/sh\ncase "$*" in *update-ref*) ${dying};; esac\nPATH=\${PATH#*:} exec git "$@"\n`;
  const bin = tempDir();
  writeFileSync(join(bin, 'git'), script, { mode: 0o755 });
  vi.stubEnv('PATH', `${bin}:${process.env.PATH}`);
  expect(() => fetchCommit(repo, remote.dir, 'refs/heads/main')).toThrow(/update-ref failed/);
  expect(existsSync(lock)).toBe(true);
  vi.unstubAllEnvs();
  expect(fetchCommit(repo, remote.dir, 'refs/heads/main')).toBe(tip);
  expect(repo.git(['for-each-ref', '--format=%(refname)', 'refs/muster'])).toBe(`refs/muster/fetched/${tip}`);
});
