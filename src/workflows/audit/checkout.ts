import { existsSync, realpathSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Repository } from '../../git/repository.ts';
import { readUserFile } from '../../text/read-user-file.ts';

const COMMITS_SEARCHED = 1000;
const MOST_MEGABYTES = 4;

/** The working files as an agent would find them, committed or not. Paths start at the root. */
export class Checkout {
  readonly files: string[];
  private readonly known: Set<string>;
  private deleted: Set<string> | undefined;

  constructor(private readonly repo: Repository) {
    const list = (...flags: string[]): string[] => repo.git(['ls-files', '-z', ...flags]).split('\0');
    const gone = new Set(['', ...list('--deleted')]);
    this.files = [...new Set(list('--cached', '--others', '--exclude-standard'))].filter((path) => !gone.has(path));
    this.known = tailsOf(this.files);
  }

  has(path: string): boolean {
    return existsSync(join(this.repo.root, path));
  }

  /** Whether any file or folder ends in this path, with or without its extension. */
  hasSomewhere(tail: string): boolean {
    return this.known.has(tail);
  }

  /** The same, for what HEAD or a recent commit had and is now gone. */
  once(tail: string): boolean {
    if (!this.deleted) {
      const { repo } = this;
      const input = `${repo.tryGit(['rev-list', `--max-count=${COMMITS_SEARCHED}`, 'HEAD', '--']) ?? ''}\n`;
      const flags = ['-z', '--name-only', '--no-renames', '--diff-filter=D'];
      const earlier = repo.tryGit(['diff-tree', '--stdin', '-r', '--no-commit-id', ...flags], { input });
      this.deleted = tailsOf(`${earlier ?? ''}\0${repo.tryGit(['diff', ...flags, 'HEAD', '--']) ?? ''}`.split('\0'));
    }
    return this.deleted.has(tail);
  }

  /** Git cannot tell that a missing path is a folder, so it is asked both ways. It refuses a path in a submodule. */
  ignores(paths: readonly string[]): boolean {
    const input = paths.map((path) => `${path}\0${path}/\0`).join('');
    const inModule = (path: string): boolean => this.files.some((file) => path.startsWith(`${file}/`));
    return paths.some(inModule) || this.repo.tryGit(['check-ignore', '-z', '--stdin'], { input }) !== null;
  }

  /** Where a path leads once links are followed. Null if that is nowhere, or outside the repository. */
  real(path: string): string | null {
    if (!this.has(path)) return null;
    const { root } = this.repo;
    const real = relative(realpathSync(root), realpathSync(join(root, path))).split(sep);
    return real[0] === '..' || real[0] === '.git' ? null : real.join('/');
  }

  read(path: string): string {
    return readUserFile(join(this.repo.root, path), 'Cannot audit', MOST_MEGABYTES);
  }
}

function tailsOf(files: readonly string[]): Set<string> {
  const tails = new Set<string>();
  const seen = new Set<string>();
  for (const file of files) {
    for (const name of [file, file.replace(/(?<=[^/])\.\w+$/, '')]) {
      for (let path = name; path && !seen.has(path); path = path.slice(0, Math.max(0, path.lastIndexOf('/')))) {
        seen.add(path);
        for (let at = 0, more = true; more; at = path.indexOf('/', at) + 1, more = at > 0) tails.add(path.slice(at));
      }
    }
  }
  return tails;
}
