import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { MusterError } from '../../../errors.ts';
import { locateRepository } from '../../../git/locate.ts';
import { recoverFromKills, refLocks } from '../../../git/locks.ts';
import { treeEntries } from '../../../git/overlay.ts';
import { Repository } from '../../../git/repository.ts';
import { pathsBetween, pinTree, workingTree } from '../../../git/snapshot.ts';
import { listWorktrees } from '../../../git/worktrees.ts';
import { runCommand } from '../../../process/run-command.ts';
import { ensureIgnoredFolder } from '../../../store/ignored-folder.ts';
import { printable } from '../../../text/printable.ts';
import { maskSecrets } from '../../../text/secrets.ts';
import { shortHash } from '../../../text/short-hash.ts';
import { discardWorktree } from './discard-worktree.ts';
import { type GoalBranch, goalTip } from './goal-branch.ts';
import { readState, updateState } from './worktree-state.ts';

const MOST_OUTPUT = 2000;

export interface TaskWorktree {
  task: string;
  root: string;
  branch: string;
}

/** `goal.setup`. An empty command runs nothing. */
export interface Setup {
  command: string;
  timeoutSeconds: number;
}

/** Where a task's worktree and branch are, or will be. */
function taskPlace(repo: Repository, goal: GoalBranch, task: string): TaskWorktree {
  const hash = shortHash(task, 12);
  const name = /^[A-Za-z0-9][\w-]{0,59}$/.test(task) ? task : hash;
  return { task, root: join(goalFolder(repo, goal), name), branch: `muster-task/${nameOf(goal)}/${name}` };
}

/** Opens a task's worktree from the goal's tip and sets it up once. A repeat keeps its work, and retries a failed set-up. */
export async function openTaskWorktree(
  repo: Repository,
  goal: GoalBranch,
  task: string,
  setup: Setup,
): Promise<TaskWorktree & { setupFailure?: string }> {
  const place = taskPlace(repo, goal, task);
  const { root, branch } = place;
  const worktree = ensureWorktree(repo, root, refLocks(repo, `refs/heads/${branch}`), () => {
    if (repo.commitOf(`refs/heads/${branch}`) === null) return ['-b', branch, root, goalTip(repo, goal)];
    const other = listWorktrees(repo).find((each) => each.branch === branch && each.root !== root);
    if (other) throw new MusterError(`${branch} is checked out in ${other.root}: switch to another branch there.`);
    return [root, branch];
  });
  return { ...place, ...(await setUp(worktree, setup)) };
}

/** A detached worktree of the goal's tip, set up, for the goal review. `removeGoalWorktree` takes it away. */
export async function openGoalWorktree(
  repo: Repository,
  goal: GoalBranch,
  setup: Setup,
): Promise<{ root: string; head: string; setupFailure?: string }> {
  const head = goalTip(repo, goal);
  const root = join(goalFolder(repo, goal), `review.${head.slice(0, 12)}`);
  const worktree = ensureWorktree(repo, root, [], () => ['--detach', root, head]);
  return { root, head, ...(await setUp(worktree, setup)) };
}

/** Null where the folder is gone or is no worktree: git would then act on the user's checkout around it. */
export function worktreeAt(root: string): Repository | null {
  const location = locateRepository(root);
  return location?.root === root && location.gitDir !== location.commonDir ? new Repository(location) : null;
}

const nameOf = ({ branch }: GoalBranch): string => branch.replace(/^goal\//, '');
const goalFolder = (repo: Repository, goal: GoalBranch): string => join(repo.root, '.muster/worktrees', nameOf(goal));

function ensureWorktree(
  repo: Repository,
  root: string,
  branchLocks: string[],
  addArguments: () => string[],
): Repository {
  ensureIgnoredFolder(repo.root, 'worktrees');
  const locks = [...branchLocks, join(repo.commonDir, 'worktrees', basename(root), 'index.lock')];
  recoverFromKills(repo, locks);
  const found = worktreeAt(root);
  if (found && readState(found)) return found;
  // A worktree without a state was never handed to anyone, so it holds no work.
  if (!found && existsSync(root) && readdirSync(root).some((name) => name !== '.git')) {
    throw new MusterError(`${root} holds files but is no worktree: run \`git worktree repair\`, or move it away.`);
  }
  discardWorktree(repo, root);
  repo.git(['worktree', 'add', '--quiet', ...addArguments()], { locks });
  const worktree = worktreeAt(root);
  if (!worktree) throw new MusterError(`git made no worktree in ${root}: check that no folder above it is a link.`);
  updateState(worktree, {});
  return worktree;
}

async function setUp(worktree: Repository, { command, timeoutSeconds }: Setup): Promise<{ setupFailure?: string }> {
  const state = readState(worktree);
  if (command.trim() === '' || state?.isSetUp) return {};
  const before = state?.beforeSetup ?? pinTree(worktree, workingTree(worktree), []);
  updateState(worktree, { beforeSetup: before });
  const { status, timedOut, stdout, stderr } = await runCommand(command, { cwd: worktree.root, timeoutSeconds });
  const after = workingTree(worktree);
  const paths = pathsBetween(worktree, before, after);
  const entries = treeEntries(worktree, after, paths);
  const leftovers = new Map(state?.leftovers);
  for (const path of paths) leftovers.set(path, entries.get(path) ?? null);
  updateState(worktree, { isSetUp: status === 0, beforeSetup: undefined, leftovers: [...leftovers] });
  if (status === 0) return {};
  const output = maskSecrets(printable(stdout + stderr)).trim();
  const how = timedOut ? `ran for more than ${timeoutSeconds} s` : 'failed';
  const sentence = `The set-up command \`${maskSecrets(command)}\` ${how} in ${worktree.root}: mend it, or change goal.setup.`;
  return { setupFailure: `${sentence}\n${output.slice(-MOST_OUTPUT)}`.trim() };
}
