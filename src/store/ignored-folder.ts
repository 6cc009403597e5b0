import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { refuseLinks } from './links.ts';

/** Makes `<root>/.muster/<name>/`. The folder ignores itself, so `git status` stays as it was. */
export function ensureIgnoredFolder(root: string, name: string): string {
  const folder = join(root, '.muster', name);
  const ignore = join(folder, '.gitignore');
  refuseLinks(ignore);
  mkdirSync(folder, { recursive: true });
  if (!existsSync(ignore)) writeFileSync(ignore, '*\n');
  return folder;
}
