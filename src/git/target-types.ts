export interface TargetRequest {
  /** A commit, a range or a branch. Absent: the work in this worktree. */
  ref?: string;
  base?: string;
  /** What branches are compared with when `base` is absent, in place of the default branch. */
  usualBase?: string;
  staged?: boolean;
  unstaged?: boolean;
  /** Files, folders or globs, relative to the repository's root. */
  paths?: string[];
}

/** What a review reads, pinned to object ids so that later edits change nothing. */
export interface Target {
  /** Set when the change is a pull request's. `repository` is "owner/name". */
  pull?: { repository: string; number: number; url: string };
  kind: 'branch' | 'uncommitted' | 'staged' | 'unstaged' | 'commit' | 'range';
  /** For people: "feature/pay against main, with uncommitted work". */
  label: string;
  /** Whose findings these are: a branch's name, or "commit-<short id>" for code that is no branch's own work. */
  branch: string;
  /** The old side: a commit, or the empty tree. */
  base: string;
  /** The new side: a commit, or a snapshot commit kept alive under `refs/muster/`. */
  head: string;
  /** The real commit at or under `head`. Null before the first commit. */
  commit: string | null;
  /** Where config, personas and standards come from: the base branch's tip, else the last real commit before the change. */
  trusted: string;
  paths: string[];
}
