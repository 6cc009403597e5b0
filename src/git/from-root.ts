import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { MusterError } from '../errors.ts';
import type { Repository } from './repository.ts';

/** A path as the repository names it. From outside the repository (with `--path`), paths start at its root. */
export function fromRoot(repo: Repository, cwd: string, path: string): string {
  const inside = (folder: string): boolean => {
    const way = relative(repo.root, folder);
    return way.split(sep)[0] !== '..' && !isAbsolute(way);
  };
  const here = realpathSync(cwd);
  const absolute = resolve(inside(here) ? here : repo.root, path);
  if (!inside(absolute))
    throw new MusterError(`${path} is outside the repository ${repo.root}. Give a path inside it.`);
  return relative(repo.root, absolute).split(sep).join('/') || '.';
}

/** A file that the user named: from their folder, or else from the repository's root. */
export function userPath(repo: Repository, cwd: string, file: string): string {
  return [resolve(cwd, file), resolve(repo.root, file)].find((path) => existsSync(path)) ?? resolve(cwd, file);
}
