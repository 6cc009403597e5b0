import { existsSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import type { Repository } from '../../git/repository.ts';
import { workingTree } from '../../git/snapshot.ts';
import { didYouMean } from '../../text/nearest.ts';
import { tidyPath } from './plan-paths.ts';

/** The files that an agent saw on disk, to check its report against. Ignored files are not among them. */
export class WorkingFiles {
  readonly all: string[];
  private readonly tree: string;

  constructor(private readonly repo: Repository) {
    this.tree = workingTree(repo);
    this.all = [...repo.listFiles(this.tree).keys()];
  }

  /** An agent's tools give it absolute paths, so those count too. */
  pathOf(given: string): string {
    return tidyPath(isAbsolute(given) ? relative(this.repo.root, given) : given);
  }

  /** As a file or a folder. */
  has(path: string): boolean {
    return this.all.some((file) => file === path || file.startsWith(`${path}/`));
  }

  /** Whether or not git ignores it. */
  isOnDisk(path: string): boolean {
    return existsSync(join(this.repo.root, path));
  }

  text(path: string): string | null {
    return this.repo.readText(this.tree, path);
  }

  missing(path: string): string {
    const name = path.slice(path.lastIndexOf('/') + 1);
    const namesakes = this.all.filter((file) => file === name || file.endsWith(`/${name}`));
    const siblings = this.all.filter((file) => file.startsWith(path.slice(0, -name.length)));
    return `the repository has no ${JSON.stringify(path)}.${didYouMean(path, [...namesakes, ...siblings].slice(0, 500))}`;
  }
}
