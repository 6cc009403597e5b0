import { isAbsolute, posix, relative, sep } from 'node:path';
import { MusterError } from '../errors.ts';
import { pathMatcher } from './path-matcher.ts';
import type { Repository } from './repository.ts';

/** The limits relative to the root, none if they cover everything. Each must match a file at one end of the change. */
export function pathLimits(repo: Repository, paths: readonly string[], base: string, head: string): string[] {
  const limits = [...new Set(paths.map((path) => fromRoot(repo, path)))];
  if (limits.length === 0) return [];
  // Not listFiles, which has no submodules.
  const files = [head, base]
    .flatMap((end) => repo.git(['ls-tree', '-r', '-z', '--name-only', end]).split('\0'))
    .filter(Boolean);
  const stray = limits.find((limit) => limit !== '.' && !files.some(pathMatcher([limit])));
  if (stray !== undefined) {
    throw new MusterError(
      `No file under review matches "${stray}": give a file, folder or glob, relative to the repository's root, that git does not ignore.`,
    );
  }
  return limits.includes('.') ? [] : limits;
}

function fromRoot(repo: Repository, path: string): string {
  if (path === '') throw new MusterError('A path limit is empty: give a file, a folder or a glob.');
  const inside = isAbsolute(path) ? relative(repo.root, path) : path;
  const limit = posix.normalize(inside.replaceAll(sep, '/')).replace(/\/$/, '');
  if (limit === '..' || limit.startsWith('../') || isAbsolute(limit)) {
    throw new MusterError(`"${path}" is outside the repository: give a path inside ${repo.root}.`);
  }
  return limit;
}
