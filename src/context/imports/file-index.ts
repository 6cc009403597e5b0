import { posix } from 'node:path';
import type { Repository } from '../../git/repository.ts';
import { groupBy } from '../../group-by.ts';

/** The paths of one revision, arranged for resolving imports. The root folder is ".". */
export class FileIndex {
  private readonly paths: Set<string>;
  private byFolder: Map<string, string[]> | undefined;
  private byName: Map<string, string[]> | undefined;

  /** `gone` are paths to treat as present, so that imports which a change left dangling still resolve. */
  constructor(
    private readonly repo: Repository,
    private readonly revision: string,
    gone: readonly string[],
  ) {
    this.paths = new Set([...repo.listFiles(revision).keys(), ...gone]);
  }

  has(path: string): boolean {
    return this.paths.has(path);
  }

  /** The first that exists, as a list of one or none. */
  first(candidates: readonly string[]): string[] {
    const found = candidates.find((path) => this.paths.has(path));
    return found === undefined ? [] : [found];
  }

  inFolder(folder: string): string[] {
    this.byFolder ??= groupBy(this.paths, posix.dirname);
    return this.byFolder.get(folder) ?? [];
  }

  named(name: string): string[] {
    this.byName ??= groupBy(this.paths, posix.basename);
    return this.byName.get(name) ?? [];
  }

  matching(pattern: RegExp): string[] {
    return [...this.paths].filter((path) => pattern.test(path));
  }

  /** The texts of the project's own files whose paths match, from one git call. */
  read(pattern: RegExp): Map<string, string> {
    const own = this.matching(pattern).filter((path) => !/(^|\/)(node_modules|vendor)\//.test(path));
    return this.repo.readTexts(this.revision, own);
  }
}

/** The folders that hold `path`, innermost first, ending with the root. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let at = path.lastIndexOf('/'); at > 0; at = path.lastIndexOf('/', at - 1)) folders.push(path.slice(0, at));
  return [...folders, '.'];
}

/** Of several files that answer to one name, the one nearest to `from`, as a list of one or none. */
export function nearestTo(from: string, candidates: readonly string[]): string[] {
  for (const folder of foldersAbove(from)) {
    const found = candidates.find((path) => folder === '.' || path.startsWith(`${folder}/`));
    if (found !== undefined) return [found];
  }
  return [];
}
