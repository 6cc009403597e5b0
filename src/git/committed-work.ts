import type { OwnRef } from './own-refs.ts';
import type { Repository } from './repository.ts';

const HISTORY = ['--branches', '--tags', '--remotes'];
const RAW = ['-r', '-z', '--raw', '--no-abbrev', '--no-renames'];

/** Tells whether the branches and tags hold what a snapshot holds. */
export class CommittedWork {
  private ids: Set<string> | undefined;
  private readonly changesAfter = new Map<string, Set<string>>();

  constructor(private readonly repo: Repository) {}

  /** Either a commit has the very same files, or each file that it changed was later committed just so. */
  holds({ commit, tree, parents }: Pick<OwnRef, 'commit' | 'tree' | 'parents'>): boolean {
    this.ids ??= new Set(this.repo.git(['rev-list', '--format=%T', ...HISTORY]).split(/\s+/));
    if (this.ids.has(tree)) return true;
    const [parent, other] = parents;
    if (parent === undefined || other !== undefined || !this.ids.has(parent)) return false;
    const committed = this.changesAfter.get(parent) ?? this.committedAfter(parent);
    this.changesAfter.set(parent, committed);
    return this.changes(`${commit}\n`).every((change) => committed.has(change));
  }

  private committedAfter(parent: string): Set<string> {
    const commits = this.repo.git(['rev-list', ...HISTORY, `^${parent}`]);
    return new Set(commits ? this.changes(`${commits}\n`) : []);
  }

  /** Each as the path with its new mode and blob. */
  private changes(commits: string): string[] {
    const args = ['diff-tree', '--stdin', '--no-commit-id', '--ignore-submodules=none', ...RAW];
    const fields = this.repo.gitBytes(args, { input: commits }).toString('latin1').split('\0');
    return fields.flatMap((field, at) => {
      const [, mode, , blob] = field.split(' ');
      return at % 2 === 0 && blob ? [`${mode} ${blob} ${fields[at + 1]}`] : [];
    });
  }
}
