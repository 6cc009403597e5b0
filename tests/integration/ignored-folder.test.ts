import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ensureIgnoredFolder } from '../../src/store/ignored-folder.ts';
import { tempDir } from '../support/repo.ts';

it.each([
  ['.muster', '.'],
  ['.muster/jobs', '.'],
  ['.muster/jobs/.gitignore', 'absent'],
])('writes nothing through a link at %s', (path, target) => {
  const [root, elsewhere] = [tempDir(), tempDir()];
  mkdirSync(dirname(join(root, path)), { recursive: true });
  symlinkSync(join(elsewhere, target), join(root, path));
  expect(() => ensureIgnoredFolder(root, 'jobs')).toThrow('symbolic link');
  expect(readdirSync(elsewhere)).toEqual([]);
});
