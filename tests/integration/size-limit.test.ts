import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { diffFiles } from '../../src/git/diff.ts';
import { Repository } from '../../src/git/repository.ts';
import { refuseHuge } from '../../src/git/size-limit.ts';
import { cleanEnv, makeRepo } from '../support/repo.ts';

/** A change from one list of `[paths, content]` to another, written straight into git's objects. */
function change(after, before = []) {
  const made = makeRepo();
  made.git('config', 'core.compression', '1');
  const git = (input, ...args) =>
    execFileSync('git', args, { cwd: made.dir, env: cleanEnv(), input }).toString().trim();
  const [base, head] = [before, after].map((groups) => {
    const rows = groups.flatMap(([paths, content]) => {
      const blob = git(content, 'hash-object', '-w', '--stdin');
      return paths.map((path) => `100644 ${blob}\t${path}\n`);
    });
    made.git('read-tree', '--empty');
    git(rows.join(''), 'update-index', '--index-info');
    return made.git('write-tree');
  });
  const repo = Repository.open(made.dir);
  return {
    repo,
    head,
    refuse: (...paths) => refuseHuge(repo, { label: 'the work', base, head, paths }),
    diff: (...paths) => diffFiles(repo, base, head, paths),
  };
}
const many = (folder, amount) => Array.from({ length: amount }, (_, at) => `${folder}/file-${at}.js`);
const megabytes = (amount) => `${'x'.repeat(1023)}\n`.repeat(amount * 1024);

it('refuses too many files, names the largest folders, and takes a part of them', () => {
  const { refuse, diff } = change([[[...many('packages/old', 18_500), ...many('packages/web', 1501)], 'one\n']]);
  expect(() => refuse()).toThrow(/20,001 files.*20,000 files.*packages\/old \(18,500 files\), packages\/web \(1,501/);
  refuse('packages/web');
  expect(diff('packages/web').map(({ added }) => added)).toEqual(Array(1501).fill(1));
});

it('counts a moved file once', () => {
  const { refuse, diff } = change([[many('new', 10_001), 'one\n']], [[many('old', 10_001), 'one\n']]);
  refuse();
  expect(diff().filter(({ status, leftOut }) => status === 'renamed' && !leftOut)).toHaveLength(10_001);
});

it('refuses too much text, and takes the paths beside it', () => {
  const { refuse, diff } = change([
    [many('dumps', 21), megabytes(10)],
    [['src/a.js'], 'one\n'],
  ]);
  expect(() => refuse()).toThrow(/limit of 200 MB.*dumps \(210 MB\)/);
  refuse('src');
  expect(diff('src')).toMatchObject([{ path: 'src/a.js', added: 1 }]);
});

it('lists an enormous file as left out, and reads the rest', () => {
  const { refuse, diff, repo, head } = change([
    [['dump.sql'], megabytes(33)],
    [['logo.png'], Buffer.alloc(64)],
    [['rows.csv'], '1\n'.repeat(500_001)],
    [['src/a.js'], 'one\n'],
  ]);
  refuse();
  expect(diff().map(({ leftOut, added }) => leftOut ?? added)).toEqual(['too large', 'binary', 'too large', 1]);
  expect([...repo.readTexts(head, ['dump.sql', 'src/a.js']).keys()]).toEqual(['src/a.js']);
});

it("does not pass one caller's marks on a change to the next", () => {
  const { diff } = change([[['a.js'], 'one\n']]);
  diff()[0].leftOut = 'excluded';
  expect(diff()[0].leftOut).toBeUndefined();
});
