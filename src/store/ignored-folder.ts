import { lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';

/** Makes `<root>/.muster/<name>/`. The folder ignores itself, so `git status` stays as it was. */
export function ensureIgnoredFolder(root: string, name: string): string {
  const folder = join(root, '.muster', name);
  const ignore = join(folder, '.gitignore');
  // A branch under review can commit a link here, which would aim Muster's writes at any folder.
  const link = [join(root, '.muster'), folder, ignore].find((path) =>
    lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink(),
  );
  if (link)
    throw new MusterError(
      `${link} is a symbolic link, and Muster does not write through one. Remove it, then try again.`,
    );
  mkdirSync(folder, { recursive: true });
  if (!lstatSync(ignore, { throwIfNoEntry: false })) writeFileSync(ignore, '*\n');
  return folder;
}
