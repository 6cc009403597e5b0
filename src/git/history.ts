import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';
import { didYouMean } from '../text/nearest.ts';
import { type Branch, baseAmong, listBranches } from './branches.ts';
import type { Repository } from './repository.ts';

/** A commit, and what the user called it. */
export interface Revision {
  name: string;
  tip: string;
  branch?: Branch;
}

export const DEEPEN = 'run `git fetch --unshallow` (in GitHub Actions, check out with fetch-depth: 0)';
const FETCH_ALL = "run `git remote set-branches origin '*'` and `git fetch --unshallow`";

/** Where HEAD and the branches stand. A question that it cannot answer becomes an error that names the fix. */
export class History {
  /** Null before the first commit. */
  readonly head: string | null;
  /** The branch that is checked out, or being rebased. */
  readonly branch: string | null;
  readonly branches: Branch[];
  readonly defaultBase: Branch | null;

  constructor(private readonly repo: Repository) {
    this.head = repo.commitOf('HEAD');
    this.branch = repo.currentBranch() ?? this.rebasingBranch();
    this.branches = listBranches(repo);
    this.defaultBase = baseAmong(repo, this.branches);
  }

  /** A branch wins over a tag of its name, and a branch that only a remote has needs no prefix. */
  resolve(name: string): Revision {
    if (name.startsWith('-')) {
      throw new MusterError(`"${name}" looks like an option, not a ref: give a branch, a tag or a commit.`);
    }
    const plain = name.replace(/^refs\/(heads|remotes)\//, '');
    const exact = this.branches.find((branch) => branch.name === plain);
    const commit = exact ? null : this.repo.commitOf(name);
    if (commit !== null) return { name, tip: commit };
    const branch = exact ?? this.branches.find((each) => each.short === name);
    if (branch) return { name: branch.name, tip: branch.tip, branch };

    if (this.head === null && this.branches.length === 0) {
      throw new MusterError(`This repository has no commit yet, so "${name}" names nothing: review without a ref.`);
    }
    const fix = isShallow(this.repo) ? `this clone is shallow, so ${FETCH_ALL}` : 'check its name, or run `git fetch`';
    const names = this.branches.map((each) => each.name);
    throw new MusterError(`There is no branch, tag or commit "${name}": ${fix}.${didYouMean(name, names)}`);
  }

  /** The base that the user named, else the default one. */
  base(name: string | undefined): Revision {
    if (name !== undefined) return this.resolve(name);
    if (this.defaultBase) return this.defaultBase;
    throw new MusterError(
      isShallow(this.repo)
        ? `This shallow clone has no base branch to compare with: ${FETCH_ALL}, or name a base with --base <ref>.`
        : 'There is no main, master or remote default branch to compare with: name one with --base <branch>, or use --base HEAD for uncommitted work alone.',
    );
  }

  mergeBase(base: Revision, head: Revision): string {
    const found = this.repo.tryGit(['merge-base', base.tip, head.tip]);
    if (found !== null) return found;
    throw new MusterError(
      isShallow(this.repo)
        ? `This shallow clone does not reach the merge base of ${head.name} and ${base.name}: ${DEEPEN}.`
        : `${head.name} and ${base.name} share no history, so they have no merge base: name a related base with --base <ref>, or review one commit.`,
    );
  }

  /** Null for a root commit. */
  firstParent(commit: string): string | null {
    // Read from the object, because at the edge of a shallow clone git pretends that there is no parent.
    const parent = /^tree \w+\nparent (\w+)/.exec(this.repo.git(['cat-file', 'commit', commit]))?.[1];
    if (parent === undefined) return null;
    if (this.repo.commitOf(parent) !== null) return parent;
    throw new MusterError(`This shallow clone lacks the parent of ${shortId(commit)}: ${DEEPEN}.`);
  }

  /** The commits that a merge in progress is bringing in. */
  mergeHeads(): string[] {
    return this.stateFile('MERGE_HEAD').split(/\s+/).filter(Boolean);
  }

  private rebasingBranch(): string | null {
    const ref = this.stateFile('rebase-merge/head-name') || this.stateFile('rebase-apply/head-name');
    return /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? null;
  }

  private stateFile(name: string): string {
    const path = join(this.repo.gitDir, name);
    return existsSync(path) ? readFileSync(path, 'utf8') : '';
  }
}

export function isShallow({ commonDir }: Repository): boolean {
  return existsSync(join(commonDir, 'shallow'));
}

/** Of fixed length, unlike git's abbreviation, which grows with the repository: findings are filed under it. */
export function shortId(commit: string): string {
  return commit.slice(0, 7);
}
