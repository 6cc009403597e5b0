import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError, messageOf } from '../errors.ts';
import { defaultBase, isProtected } from './branches.ts';
import { Repository } from './repository.ts';
import { pathsBetween, workingTree } from './snapshot.ts';

/** A goal reviews its own worktrees. */
const GOAL_WORKTREE = /[\\/]\.muster[\\/]worktrees[\\/]/;

/** A worktree with work on its branch, or one that git cannot read. */
export interface Worktree {
  root: string;
  branch: string;
  /** Its working files. Null where `failure` says why they cannot be read. */
  tree: string | null;
  failure?: string;
  changedAt: number;
}

export interface Survey {
  /** Newest first, one per branch. */
  found: Worktree[];
  skipped: { root: string; why: string }[];
}

export interface Rules {
  protectedBranches: readonly string[];
  base?: string;
  /** A worktree to leave out. */
  except?: string;
}

interface ListedWorktree {
  root: string;
  branch: string | null;
  /** The commit, if HEAD is detached. */
  detachedAt: string | null;
  bare: boolean;
  locked: boolean;
}

/** Every worktree that git knows, the main one first. */
export function listWorktrees(repo: Repository): ListedWorktree[] {
  return repo
    .git(['worktree', 'list', '--porcelain'])
    .trim()
    .split(/\n\n(?=worktree )/)
    .map((record) => {
      const path = /^worktree (.*)/.exec(record)?.[1] ?? '';
      return {
        root: existsSync(path) ? realpathSync.native(path) : path,
        branch: /^branch refs\/heads\/(.*)$/m.exec(record)?.[1] ?? null,
        detachedAt: /^HEAD (\w+)\ndetached$/m.exec(record)?.[1] ?? null,
        bare: /^bare$/m.test(record),
        locked: /^locked/m.test(record),
      };
    });
}

/** What git is in the middle of in this worktree, if anything. */
export function operationUnderWay({ gitDir }: Repository): 'rebase' | 'merge' | 'cherry-pick' | 'revert' | undefined {
  const has = (name: string): boolean => existsSync(join(gitDir, name));
  if (has('rebase-merge') || has('rebase-apply')) return 'rebase';
  if (has('MERGE_HEAD')) return 'merge';
  if (has('CHERRY_PICK_HEAD')) return 'cherry-pick';
  return has('REVERT_HEAD') ? 'revert' : undefined;
}

/** Opens a worktree by its own folder. Without its `.git`, the folder could pass for part of another. */
export function openWorktree(root: string): Repository {
  const repo = Repository.open(root);
  if (repo.root === realpathSync.native(root)) return repo;
  throw new MusterError(`${root} is no worktree, but a folder inside ${repo.root}. \`git worktree list\` names them.`);
}

export function surveyWorktrees(repo: Repository, rules: Rules): Survey {
  const survey: Survey = { found: [], skipped: [] };
  for (const { root, branch, bare } of listWorktrees(repo)) {
    if (root === rules.except || GOAL_WORKTREE.test(root)) continue;
    const state = bare ? 'bare' : examine(root, branch, rules);
    if (typeof state === 'string') survey.skipped.push({ root, why: state });
    else survey.found.push(state);
  }
  const newestFirst = survey.found.splice(0).sort((a, b) => b.changedAt - a.changedAt);
  for (const worktree of newestFirst) {
    const newer = survey.found.find(({ branch }) => branch === worktree.branch);
    if (newer) survey.skipped.push({ root: worktree.root, why: `${newer.root} has newer work on ${newer.branch}` });
    else survey.found.push(worktree);
  }
  return survey;
}

/** The worktree's work, or why it is skipped. */
function examine(root: string, branch: string | null, rules: Rules): Worktree | string {
  if (!existsSync(root)) return 'its folder is gone';
  try {
    const repo = openWorktree(root);
    const operation = operationUnderWay(repo);
    if (operation) return `in the middle of a ${operation}`;
    if (branch === null) return 'detached';
    if (isProtected(repo, branch, rules.protectedBranches)) return `${branch} is protected`;
    const tree = workingTree(repo);
    const head = repo.commitOf('HEAD');
    const base = repo.commitOf(rules.base ?? defaultBase(repo) ?? 'HEAD');
    const fork = (head && base && repo.tryGit(['merge-base', base, head])) || repo.emptyTree();
    if (tree === repo.treeOf(fork)) return 'no work';
    return { root, branch, tree, changedAt: lastChange(repo, head, tree) };
  } catch (error) {
    return branch === null ? 'detached' : { root, branch, tree: null, failure: messageOf(error), changedAt: 0 };
  }
}

function lastChange(repo: Repository, head: string | null, tree: string): number {
  const committed = head ? Number(repo.git(['show', '-s', '--no-show-signature', '--format=%ct', head])) * 1000 : 0;
  return pathsBetween(repo, head ?? repo.emptyTree(), tree).reduce(
    (latest, path) => Math.max(latest, lstatSync(join(repo.root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0),
    committed,
  );
}
