import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { claimReportFolder, writeReportFiles } from '../../src/report/report-folder.ts';
import { cleanEnv, tempDir } from '../support/repo.ts';

const at = new Date(2026, 2, 4, 9, 5);

test('two reviews in one minute, and two branches with one slug, get a folder each', () => {
  const root = tempDir();
  const folders = ['feature/pay', 'feature/pay', 'Feature-pay'].map((branch) =>
    claimReportFolder(root, 'reviews', branch, at),
  );
  expect(folders.map((folder) => relative(root, folder))).toEqual(
    ['', '-2', '-3'].map((suffix) => `.muster/reviews/feature-pay/2026-03-04_0905${suffix}`),
  );
});

test.each(['../..', '///', '修复/支付', 'é'.repeat(300)])(
  'an odd branch name is one folder under reviews: %#',
  (branch) => {
    const root = tempDir();
    expect(relative(root, claimReportFolder(root, 'reviews', branch, at))).toMatch(
      /^\.muster\/reviews\/[^./]+\/2026[^/]+$/,
    );
  },
);

test('a report can be written again, and leaves git status clean', () => {
  const root = tempDir();
  const git = (...args) => execFileSync('git', args, { cwd: root, env: cleanEnv(), encoding: 'utf8' });
  git('init', '-q', '-b', 'main');
  const folder = claimReportFolder(root, 'reviews', 'main', at);
  for (const text of ['first', 'second']) writeReportFiles(folder, { 'reviewers/a.md': text });
  expect(readdirSync(join(folder, 'reviewers'))).toEqual(['a.md']);
  expect(readFileSync(join(folder, 'reviewers/a.md'), 'utf8')).toBe('second');
  expect(git('status', '--porcelain')).toBe('');
  expect(() => writeReportFiles(folder, { '../a.md': '' })).toThrow('outside its folder');
});

test('a file in the way is named, with the fix', () => {
  const root = tempDir();
  claimReportFolder(root, 'reviews', 'main', at);
  writeFileSync(join(root, '.muster/reviews/topic'), '');
  expect(() => claimReportFolder(root, 'reviews', 'topic', at)).toThrow(/reviews\/topic .*writable folder/);
});
