import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Repository } from '../../git/repository.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { listWorktrees, operationUnderWay } from '../../git/worktrees.ts';
import { linkOnTheWay } from '../../store/links.ts';
import { listSome } from '../../text/count.ts';
import type { GoalBranch } from '../../workflows/goal/git/goal-branch.ts';
import { worktreeAt } from '../../workflows/goal/git/open-worktree.ts';
import { removeGoalWorktree, removeTaskWorktree } from '../../workflows/goal/git/remove-worktree.ts';
import { leftoversIn } from '../../workflows/goal/git/worktree-state.ts';
import { entriesOf, reportFolders } from '../entries.ts';
import { LINKED, type Ruling, type Sweep } from './sweep.ts';

const TASK_BRANCH = /^muster-task\/([^/]+)\/[^/]+$/;

/** The worktrees and branches of goals' tasks. Their age does not matter: either their work is merged or it is not. */
export function ruleOnWorktrees(sweep: Sweep): Ruling[] {
  const { repo } = sweep;
  const listed = listWorktrees(repo);
  const freed = new Set<string>();
  const worktrees = listed.flatMap(({ root, branch, locked }): Ruling[] => {
    const [muster, folder, goal = ''] = root.split(sep).slice(-4);
    if (muster !== '.muster' || folder !== 'worktrees') return [];
    const ruled = { kind: 'worktree', name: root } as const;
    const head = worktreeAt(root)?.commitOf('HEAD') ?? (branch && repo.commitOf(`refs/heads/${branch}`));
    const into = head ? mergedInto(repo, head, goal) : undefined;
    const keep = inUse(sweep, goal, root) ?? (into ? unsaved(sweep, root, locked) : UNMERGED);
    if (keep || !into) return [{ ...ruled, keep: keep ?? UNMERGED }];
    freed.add(root);
    return [{ ...ruled, remove: () => whyKept(removeGoalWorktree(repo, into, root)) }];
  });

  const format = '--format=%(objectname) %(refname:lstrip=2)';
  const branches = repo
    .git(['for-each-ref', format, 'refs/heads/muster-task/'])
    .split('\n')
    .flatMap((line): Ruling[] => {
      const [head = '', branch = ''] = line.split(' ');
      const [, goal] = TASK_BRANCH.exec(branch) ?? [];
      if (goal === undefined) return [];
      const ruled = { kind: 'branch', name: branch } as const;
      const into = mergedInto(repo, head, goal);
      const root = join(repo.root, '.muster', 'worktrees', ...branch.split('/').slice(1));
      // A rebase detaches the worktree of the branch that it will move.
      const holder = listed.find((each) => !freed.has(each.root) && (each.branch === branch || each.root === root));
      const keep = unfinishedGoal(sweep, goal) ?? (into ? holder && `its worktree is kept: ${holder.root}` : UNMERGED);
      if (keep || !into) return [{ ...ruled, keep: keep ?? UNMERGED }];
      if (linkOnTheWay(root)) return [{ ...ruled, keep: LINKED }];
      return [{ ...ruled, remove: () => whyKept(removeTaskWorktree(repo, into, { task: '', root, branch })) }];
    });
  return [...worktrees, ...branches];
}

const UNMERGED = 'it has commits that no other branch has';

function whyKept(removal: ReturnType<typeof removeGoalWorktree>): string | undefined {
  return removal.removed ? undefined : removal.why.replace(/\.$/, '');
}

/** A task's branch is moved to its squashed commit as it lands, so ancestry tells. The goal's own branch comes first. */
function mergedInto(repo: Repository, head: string, goal: string): GoalBranch | undefined {
  const holders = repo
    .git(['for-each-ref', '--format=%(refname:lstrip=2)', `--contains=${head}`, 'refs/heads/'])
    .split('\n')
    .filter((name) => name !== '' && !name.startsWith('muster-task/'));
  const branch = holders.find((name) => name === `goal/${goal}`) ?? holders[0];
  return branch === undefined ? undefined : { run: '', branch, base: head };
}

function unfinishedGoal({ store }: Sweep, goal: string): string | undefined {
  const run = store.runs.ofWorkflow('goal').find(({ id, status }) => {
    const branch = store.notes.get<GoalBranch>(`goal.branch:${id}`)?.branch;
    return status === 'running' && (branch === goal || branch === `goal/${goal}`);
  });
  return run && `${run.id} is unfinished`;
}

function inUse(sweep: Sweep, goal: string, root: string): string | undefined {
  const [run] = sweep.store.runs.unfinishedIn(root);
  const task = sweep.store.tasks.openIn(root);
  if (run) return `${run.id} is unfinished`;
  if (task) return `task ${task.id} is open`;
  if (sweep.repo.root === root) return 'gc was started in it';
  return linkOnTheWay(root) ? LINKED : unfinishedGoal(sweep, goal);
}

/** What removing the folder would lose. Stricter than a goal's own check, since people may have worked here since. */
function unsaved({ worktrees }: Sweep, root: string, locked: boolean): string | undefined {
  if (locked) return 'it is locked';
  if (!existsSync(root)) return undefined;
  const worktree = worktrees.find((each) => each.root === root);
  if (!worktree) return 'git no longer knows it as a worktree of this repository';
  const operation = operationUnderWay(worktree);
  if (operation) return `a ${operation} is in progress there`;
  if (worktrees.some((each) => each.root.startsWith(root + sep))) return 'it holds another worktree';
  if (reportFolders(root).some((folder) => entriesOf(folder).some(({ name }) => name !== '.gitignore'))) {
    return 'it holds reports';
  }
  const names = (args: string[]): string[] => worktree.git(args).split('\0').filter(Boolean);
  const tree = workingTree(worktree);
  const leftovers = new Set(leftoversIn(worktree, tree));
  const status = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=none'];
  const edited = new Set([
    ...pathsBetween(worktree, 'HEAD', tree).filter((path) => !leftovers.has(path)),
    ...names(status).flatMap((line) => (/^[ ?]/.test(line) && leftovers.has(line.slice(3)) ? [] : line.slice(3))),
    // Git was told not to look at these, so it cannot say that they are unchanged.
    ...names(['ls-files', '-z', '-v'])
      .flatMap((line) => (/^[a-zS]/.test(line) ? line.slice(2) : []))
      .filter((path) => existsSync(join(root, path))),
  ]);
  return edited.size > 0 ? `it has uncommitted edits to ${listSome([...edited])}` : undefined;
}
