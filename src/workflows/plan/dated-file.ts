import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Config } from '../../config/schema.ts';
import { codeOf, MusterError, messageOf } from '../../errors.ts';
import type { Repository } from '../../git/repository.ts';
import { fileSlug } from '../../report/file-slug.ts';
import { placeFault, tidyPath } from './plan-paths.ts';

/** The folder of plans and specifications, from the root. Throws if nothing may be written there. */
export function planFolder(repo: Repository, config: Config): string {
  const folder = tidyPath(config.plan.folder);
  const isFile = (path: string): boolean =>
    existsSync(join(repo.root, path)) ? !statSync(join(repo.root, path)).isDirectory() : isFile(posix.dirname(path));
  const fault =
    placeFault(repo, folder) ?? (isFile(folder) ? 'is a file, or lies under one. Give a folder' : undefined);
  if (fault) throw new MusterError(`plan.folder in .muster/config.toml: ${JSON.stringify(folder)} ${fault}.`);
  return folder;
}

/** Writes a new file and gives its path from the root. Repeated after a crash, it finds the one that it wrote. */
export function writeDatedFile(
  repo: Repository,
  config: Config,
  { date, title, ending }: { date: string; title: string; ending: string },
  text: string,
): string {
  const folder = planFolder(repo, config);
  for (let copy = 1; ; copy++) {
    const path = posix.join(folder, `${date}-${fileSlug(title)}${copy > 1 ? `-${copy}` : ''}${ending}`);
    const file = join(repo.root, path);
    try {
      mkdirSync(join(repo.root, folder), { recursive: true });
      writeFileSync(file, text, { flag: 'wx' });
      return path;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') {
        throw new MusterError(`${path} cannot be written (${messageOf(error)}). Mend that and run the same command.`);
      }
    }
    if (statSync(file, { throwIfNoEntry: false })?.isFile() && readFileSync(file, 'utf8') === text) return path;
  }
}
