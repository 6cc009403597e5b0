import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Location } from '../../../git/locate.ts';
import { overlayTree, treeEntries } from '../../../git/overlay.ts';
import type { Repository } from '../../../git/repository.ts';
import { workingTree } from '../../../git/snapshot.ts';
import { writeWhole } from '../../../text/write-whole.ts';

/** Kept in the worktree's own git folder, as git keeps a rebase's, so that it goes when the worktree goes. */
export interface WorktreeState {
  isSetUp?: boolean;
  /** The files before a set-up that has not ended. */
  beforeSetup?: string;
  /** Each path that the set-up changed, with the entry that it left. Null for a file that it deleted. */
  leftovers?: [path: string, entry: string | null][];
  /** The files before gates whose writes are yet to be taken back, and the paths that those may be. */
  gates?: { before: string; paths?: string[] };
  /** A move of the branch and its files that has not ended. */
  move?: { from: string; to: string };
  /** The commit that holds the markers, and the two that it joins. */
  conflict?: { commit: string; sides: string[]; files: string[] };
}

const fileOf = ({ gitDir }: Location): string => join(gitDir, 'muster-goal.json');

/** Nothing until the worktree has been checked out in full. */
export function readState(worktree: Location): WorktreeState | undefined {
  return existsSync(fileOf(worktree)) ? JSON.parse(readFileSync(fileOf(worktree), 'utf8')) : undefined;
}

export function updateState(worktree: Location, change: WorktreeState): void {
  writeWhole(fileOf(worktree), JSON.stringify({ ...readState(worktree), ...change }));
}

/** The paths that `tree` has just as the set-up left them. */
export function leftoversIn(worktree: Repository, tree: string): string[] {
  const left = new Map(readState(worktree)?.leftovers);
  if (left.size === 0) return [];
  const entries = treeEntries(worktree, tree, [...left.keys()]);
  return [...left].filter(([path, entry]) => (entries.get(path) ?? null) === entry).map(([path]) => path);
}

/** The tree of the working files, without what the set-up left. */
export function engineersTree(worktree: Repository, head: string): string {
  const tree = workingTree(worktree);
  const leftovers = leftoversIn(worktree, tree);
  return leftovers.length > 0 ? overlayTree(worktree, tree, head, leftovers) : tree;
}
