import type { Repository } from './repository.ts';

/** `path` was in `together` of the `of` commits that changed another file. */
export interface Partner {
  path: string;
  together: number;
  of: number;
}

const COMMITS = 500;
/** A larger commit is a reformat, an import or a release, and says nothing of what belongs together. */
const MOST_FILES = 30;
const LEAST_TOGETHER = 3;
const LEAST_SHARE = 0.6;

/** Which files changed together in the history up to a revision. A tree has no history, and so no partners. */
export class CoChange {
  private readonly commitsOf = new Map<string, string[][]>();

  constructor(repo: Repository, revision: string) {
    // No path starts with a slash, so one marks each commit.
    const options = ['-z', '--format=%x00/', '--name-only', '--no-merges', '--no-renames', '--no-show-signature'];
    const log = repo.tryGit(['log', `-n${COMMITS}`, ...options, '--end-of-options', revision, '--']) ?? '';
    for (const commit of log.split('\0/\0')) {
      const paths = commit.replace(/^\n/, '').split('\0').filter(Boolean);
      if (paths.length > MOST_FILES) continue;
      for (const path of paths) {
        const commits = this.commitsOf.get(path) ?? [];
        commits.push(paths);
        this.commitsOf.set(path, commits);
      }
    }
  }

  /** The files that usually change when `path` does, the most constant first. */
  partnersOf(path: string): Partner[] {
    const commits = this.commitsOf.get(path) ?? [];
    const counts = new Map<string, number>();
    for (const other of commits.flat()) if (other !== path) counts.set(other, (counts.get(other) ?? 0) + 1);
    return [...counts]
      .map(([other, together]) => ({ path: other, together, of: commits.length }))
      .filter(({ together, of }) => together >= LEAST_TOGETHER && together >= of * LEAST_SHARE)
      .sort((a, b) => b.together - a.together);
  }
}
