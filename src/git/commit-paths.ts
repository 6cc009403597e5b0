import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';
import { fullDisk, isDiskFull } from '../process/full-disk.ts';
import { Interruption } from '../process/interruption.ts';
import { pause } from '../store/pause.ts';
import { listSome } from '../text/count.ts';
import { printable } from '../text/printable.ts';
import { shortHash } from '../text/short-hash.ts';
import { commitTree } from './commit.ts';
import { shortId } from './history.ts';
import { headLocks, indexLocks, recoverFromKills } from './locks.ts';
import { indexEntries, indexInfo, overlayTree, treeEntries } from './overlay.ts';
import type { Repository } from './repository.ts';
import { type GitResult, reasonOf } from './run-git.ts';
import { workingEntries } from './set-files.ts';
import { pathsBetween, pinTree, workingTree } from './snapshot.ts';

const MOST_OUTPUT = 4000;
const LOCK_WAITS = 15;
const UNFINISHED = {
  MERGE_HEAD: 'A merge',
  CHERRY_PICK_HEAD: 'A cherry-pick',
  REVERT_HEAD: 'A revert',
  'rebase-merge': 'A rebase',
  'rebase-apply': 'A rebase or `git am`',
};

interface PlannedPaths {
  parent: string;
  tree: string;
  paths: readonly string[];
  message: string;
}

/** Commits just these paths as they are in `tree`, with the user's hooks. A repeat finds the commit and makes no other. */
export function commitPaths(repo: Repository, plan: PlannedPaths): { commit: string } | { refused: string } {
  const { parent, tree, paths, message } = plan;
  recoverFromKills(repo, [...indexLocks(repo), ...headLocks(repo)]);
  const planned = overlayTree(repo, parent, tree, paths);
  // Not of the message, whose style follows a history that this very commit changes.
  const key = shortHash(`${parent} ${planned}`, 16);
  const action = `commit (muster ${key})`;
  let commit = findCommit(repo, action);
  if (commit === undefined) {
    const head = repo.git(['rev-parse', 'HEAD']);
    const next = head === parent ? planned : overlayTree(repo, head, tree, paths);
    const refused = obstacle(repo, plan, head, next);
    if (refused) return { refused };
    // Some hooks put unstaged work aside while they run, and would not bring it back after a kill.
    pinTree(repo, workingTree(repo), [head]);
    const held = workingEntries(repo, paths);
    // A file that has been edited further holds someone else's work, which a hook must not stage.
    const open = [...treeEntries(repo, tree, paths)].filter(([path, entry]) => held.get(path) === entry);
    const result = commitTree(repo, { head, tree: next, message, action, restageable: open.map(([path]) => path) });
    commit = findCommit(repo, action);
    if (commit === undefined) return { refused: refusalIn(repo, result) };
  }
  finishIndex(repo, plan, commit);
  return { commit };
}

/** A hook may have changed the files and the message, and the user may have committed since. The reflog still knows. */
function findCommit(repo: Repository, action: string): string | undefined {
  const search = ['--walk-reflogs', '--no-show-signature', '--fixed-strings', `--grep-reflog=${action}`];
  const found = repo.tryGit(['log', ...search, '--format=%H', 'HEAD', '--']) ?? '';
  return found.split('\n').find((id) => id !== '' && repo.isAncestor(id, 'HEAD'));
}

function obstacle(repo: Repository, plan: PlannedPaths, head: string, next: string): string | undefined {
  const { parent, tree, paths } = plan;
  const [, unfinished] = Object.entries(UNFINISHED).find(([name]) => existsSync(join(repo.gitDir, name))) ?? [];
  if (unfinished) return `${unfinished} is in progress: finish or abort it, then try again.`;
  const changing = pathsBetween(repo, head, next);
  const moved = pathsBetween(repo, parent, head).filter((path) => paths.includes(path));
  if (moved.length > 0) return `HEAD has moved, and ${listSome(moved)} changed with it: review the branch again.`;
  const displaced = changing.filter((path) => !paths.includes(path));
  if (displaced.length > 0) return `The commit would also remove ${listSome(displaced)}: commit or move that first.`;
  if (changing.length === 0) return 'There is nothing to commit: those files are already as HEAD has them.';
  const staged = stagedByUser(repo, paths, [head, tree]);
  if (staged.length > 0) return `You have staged other changes to ${listSome(staged)}: commit or unstage them first.`;
  if (['AUTHOR', 'COMMITTER'].some((role) => repo.tryGit(['var', `GIT_${role}_IDENT`]) === null)) {
    return 'git does not know who you are: set user.name and user.email with `git config`, then try again.';
  }
  return lockedIndex(repo);
}

/** The paths whose staged version is in none of these trees. */
function stagedByUser(repo: Repository, paths: readonly string[], trees: readonly string[]): string[] {
  const staged = indexEntries(repo.git(['ls-files', '--stage', '-z']), paths);
  const states = trees.map((tree) => treeEntries(repo, tree, paths));
  return paths.filter((path) => states.every((state) => state.get(path) !== staged.get(path)));
}

/** Editors take the lock for moments at a time, so this waits a little. */
function lockedIndex(repo: Repository): string | undefined {
  const lock = join(repo.gitDir, 'index.lock');
  for (let waits = 0; existsSync(lock); waits++) {
    if (waits === LOCK_WAITS) {
      return `git's index is locked: let the other git command finish or, if none is running, delete ${lock}, then try again.`;
    }
    pause(100);
  }
  return undefined;
}

/** Brings the user's index up to the commit, except where they have staged or committed something newer. */
function finishIndex(repo: Repository, { parent, tree, paths }: PlannedPaths, commit: string): void {
  const newer = new Set([...stagedByUser(repo, paths, [parent, tree]), ...pathsBetween(repo, commit, 'HEAD')]);
  const behind = stagedByUser(repo, paths, [commit]).filter((path) => !newer.has(path));
  if (behind.length === 0) return;
  const locked = lockedIndex(repo);
  if (locked) throw new MusterError(`The commit ${shortId(commit)} was made, but ${locked}`);
  repo.git(['update-index', '-z', '--index-info'], {
    input: indexInfo(repo, behind, treeEntries(repo, commit, behind)),
    locks: indexLocks(repo),
  });
  // Without file times, git's plumbing takes these files for modified.
  repo.tryGit(['update-index', '-q', '--refresh'], { locks: indexLocks(repo) });
}

function refusalIn(repo: Repository, result: GitResult): string {
  if (result.status === null) throw new Interruption('git was interrupted before it made the commit: try again.');
  if (isDiskFull(repo.gitDir)) throw fullDisk(`git commit failed: ${reasonOf(result)}`);
  const output = printable(`${result.stdout.toString()}${result.stderr}`).trim();
  const shown = output.length > MOST_OUTPUT ? `…${output.slice(-MOST_OUTPUT)}` : output;
  return `git or one of its hooks refused the commit:\n${shown || reasonOf(result)}`;
}
