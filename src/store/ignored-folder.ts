import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../errors.ts';
import { locateRepository } from '../git/locate.ts';
import { refuseLinks } from './links.ts';

/** Makes `<root>/.muster/<name>/`. The folder ignores itself, so `git status` stays as it was. */
export function ensureIgnoredFolder(root: string, name: string): string {
  const folder = join(root, '.muster', name);
  const ignore = join(folder, '.gitignore');
  refuseLinks(ignore);
  mkdirSync(folder, { recursive: true });
  if (!existsSync(ignore)) writeIgnore(ignore, locateRepository(root)?.gitDir ?? folder);
  return folder;
}

/** Drafted in git's folder: a kill or a full disk must leave no empty file, which would be untracked work. */
function writeIgnore(file: string, drafts: string): void {
  const draft = join(drafts, `muster-ignore.${process.pid}`);
  try {
    writeFileSync(draft, '*\n');
    renameSync(draft, file);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    writeFileSync(file, '*\n');
  } finally {
    rmSync(draft, { force: true });
  }
}
