import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { overlayTree } from '../../src/git/overlay.ts';
import { patchBetween } from '../../src/git/patch-text.ts';
import { Repository } from '../../src/git/repository.ts';
import { setFiles } from '../../src/git/set-files.ts';
import { workingTree } from '../../src/git/snapshot.ts';
import { seeded } from '../support/random.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';

const SLOTS = [['a', 'a/b', 'a/b/c'], ['*'], ['é "x".txt'], ['-n'], ['deep/er/file']];

function scramble(repo, git, random) {
  for (const names of SLOTS) {
    rmSync(join(repo.dir, names[0].split('/')[0]), { recursive: true, force: true });
    const [file, kind] = [join(repo.dir, random.pick(names)), random.int(5)];
    if (kind === 0) continue;
    mkdirSync(dirname(file), { recursive: true });
    if (kind === 1) symlinkSync(`target${random.int(2)}`, file);
    else writeFileSync(file, `${kind === 2 ? '\0' : ''}${random.int(3)}\n\n`, { mode: kind === 3 ? 0o755 : 0o644 });
  }
  return workingTree(git);
}

it('swaps any files between any two trees and back, and patches them alike', () => {
  const repo = makeRepo({ kept: 'kept\n' });
  for (const setting of ['diff.noprefix=true', 'diff.context=0', 'color.ui=always', 'diff.external=false'])
    repo.git('config', ...setting.split('='));
  const git = Repository.open(repo.dir);
  const index = readFileSync(join(repo.dir, '.git/index'));
  const patch = join(tempDir(), 'patch');
  const lines = (tree) => repo.git('ls-tree', '-r', '-z', tree).split('\0').filter(Boolean);
  for (let seed = 1; seed <= 5; seed++) {
    const random = seeded(seed);
    const [to, from] = [scramble(repo, git, random), scramble(repo, git, random)];
    const paths = random.shuffle(SLOTS).slice(0, 3).flat();
    const chosen = (line) => paths.includes(line.split('\t')[1]);
    const mixed = overlayTree(git, from, to, paths);
    expect(lines(mixed).sort()).toEqual(
      [...lines(from).filter((line) => !chosen(line)), ...lines(to).filter(chosen)].sort(),
    );
    // As a kill leaves it: some of the files are done.
    setFiles(git, to, paths.slice(0, 1), [from]);
    expect(setFiles(git, to, paths, [from])).toEqual({ foreign: [] });
    expect(workingTree(git)).toBe(mixed);
    expect(setFiles(git, from, paths, [to])).toEqual({ foreign: [] });
    expect(workingTree(git)).toBe(from);
    writeFileSync(patch, patchBetween(git, from, to, paths));
    repo.git('apply', '--allow-empty', patch);
    expect(workingTree(git)).toBe(mixed);
  }
  expect(readFileSync(join(repo.dir, '.git/index'))).toEqual(index);
});

it('changes nothing when a file was edited, or something ignored or linked is in the way', () => {
  const files = { fine: '1', edited: '1', hidden: '1', ignored: '1', folder: '1', 'link/file': '1', gone: '1' };
  const repo = makeRepo(files);
  const git = Repository.open(repo.dir);
  repo.commit({ fine: '2', ignored: null, folder: null, 'link/file': null, '.gitignore': 'ignored\n' });
  const outside = repoAt(tempDir()).write({ file: 'outside' });
  rmSync(join(repo.dir, 'link'), { recursive: true });
  symlinkSync(outside.dir, join(repo.dir, 'link'));
  repo.git('update-index', '--assume-unchanged', 'hidden');
  repo.write({ edited: 'mine', hidden: 'mine', ignored: 'mine', 'folder/ignored': 'mine', gone: null });
  expect(setFiles(git, 'HEAD^', Object.keys(files), ['HEAD']).foreign).toEqual(Object.keys(files).slice(1));
  expect(repo.read('fine')).toBe('2');
  expect(setFiles(git, 'HEAD', ['link/file'], ['HEAD^'])).toEqual({ foreign: [] });
  expect(outside.read('file')).toBe('outside');
  expect(() => setFiles(git, 'HEAD', ['../file'], [])).toThrow('not a file of this repository');
});

it('converts line ends, runs filters, keeps a file private and removes emptied folders', () => {
  const repo = makeRepo({ 'stored.crlf': 'a\r\n' });
  repo.git('config', 'core.autocrlf', 'true');
  repo.git('config', 'filter.caps.clean', 'tr A-Z a-z');
  repo.git('config', 'filter.caps.smudge', 'tr a-z A-Z');
  repo.commit({ '.gitattributes': '*.caps filter=caps -text\n', 'a.txt': 'a\r\n', 'a.caps': 'A\n' });
  const git = Repository.open(repo.dir);
  const edits = { 'a.txt': 'b\r\n', 'a.caps': 'B\n', 'stored.crlf': 'b\r\n', 'new/er/file': 'b\r\n' };
  const paths = Object.keys(edits);
  chmodSync(join(repo.write(edits).dir, 'a.txt'), 0o600);
  const edited = workingTree(git);
  expect(setFiles(git, 'HEAD', paths, [edited])).toEqual({ foreign: [] });
  expect(paths.slice(0, 3).map(repo.read)).toEqual(['a\r\n', 'A\n', 'a\r\n']);
  expect(existsSync(join(repo.dir, 'new'))).toBe(false);
  expect(statSync(join(repo.dir, 'a.txt')).mode & 0o777).toBe(0o600);

  repo.git('config', 'filter.caps.required', 'true');
  repo.git('config', 'filter.caps.smudge', 'false');
  expect(() => setFiles(git, edited, paths, ['HEAD'])).toThrow('filter');
  expect(repo.read('a.txt')).toBe('a\r\n');
  repo.git('config', 'filter.caps.smudge', 'tr a-z A-Z');
  setFiles(git, edited, paths, ['HEAD']);
  expect(paths.map(repo.read)).toEqual(Object.values(edits));
});
