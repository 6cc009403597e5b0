import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import type { Repository } from '../../git/repository.ts';

/** One spelling for each path, however it was typed. */
export function tidyPath(path: string): string {
  return posix.normalize(path.trim().replaceAll('\\', '/')).replace(/(?<=.)\/(\*\*)?$/, '');
}

/** Why nothing may be written at this tidy path, if that is so. Links are followed. */
export function placeFault(repo: Repository, path: string): string | undefined {
  if (/^(\/|~|[a-z]:|\.\.(\/|$))/i.test(path)) return 'is not inside the repository. Give a path from its root';
  if (/[\p{Cc}`]/u.test(path)) return 'has a backtick or a control character. Give the plain path';
  const real = realPath(repo, path);
  if (real === undefined) return 'leads out of the repository through a link. Give a path inside it';
  return [path, real].some((each) => /(^|\/)\.git(\/|$)/i.test(each)) ? "is git's own. Give another path" : undefined;
}

/** Why a plan may not name this tidy path, if that is so. A plan's paths become the scope of those who edit. */
export function scopeFault(repo: Repository, path: string): string | undefined {
  if (/^[.*/]*$/.test(path) && !path.includes('..')) return 'is the whole repository. Name the files';
  if (/[*?{]|^!/.test(path)) return 'is a pattern. Name the files, or their folder';
  const fault = placeFault(repo, path);
  if (fault) return fault;
  const isOurs = [path, realPath(repo, path) ?? ''].some((each) => /^\.muster(\/|$)/i.test(each));
  return isOurs ? "is among Muster's own settings, which only the user changes. Leave it out" : undefined;
}

/** Whether naming folders has put every file that there is into the scope. */
export function coversEverything(paths: readonly string[], files: readonly string[]): boolean {
  const inFolder = (file: string): boolean => paths.some((path) => file.startsWith(`${path}/`));
  const theirs = files.filter((file) => !file.startsWith('.muster/'));
  return theirs.some(inFolder) && theirs.every((file) => inFolder(file) || paths.includes(file));
}

/** Where the path really is, from the root. Nothing if that is outside, or behind a link to nowhere. */
function realPath(repo: Repository, path: string): string | undefined {
  const file = join(repo.root, path);
  let known = file;
  while (!isThere(known)) known = dirname(known);
  if (!existsSync(known)) return undefined;
  const way = relative(realpathSync(repo.root), join(realpathSync(known), relative(known, file)));
  return way.split(sep)[0] === '..' || isAbsolute(way) ? undefined : way.split(sep).join('/');
}

function isThere(file: string): boolean {
  try {
    return Boolean(lstatSync(file));
  } catch {
    return false;
  }
}
