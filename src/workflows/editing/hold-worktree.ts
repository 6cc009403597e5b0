import type { Flow } from '../../engine/flow.ts';
import type { Prepared, Workspace } from '../../engine/workflow.ts';
import { INPUT } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { Repository } from '../../git/repository.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { listWorktrees, operationUnderWay } from '../../git/worktrees.ts';
import type { Run } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { listSome } from '../../text/count.ts';

/** A run whose agents may be editing a worktree, and how it found that worktree. */
interface Hold {
  run: string;
  root: string;
  checkedOut: string | null;
  tree: string;
}

export interface Asked<Input> {
  workflow: string;
  lane: string;
  fresh: boolean;
  /** Whether the unfinished run that has this input is what the user means. */
  serves(earlier: Input): boolean;
  warn(message: string): void;
}

/** The verb that takes up a run which edits. */
export function resumingCommand({ workflow }: Run): string {
  return `muster ${workflow === 'review' ? 'review --fix' : workflow}`;
}

/** Makes the worktree this run's to edit, until `releaseWorktree` or the run's end. */
export function holdWorktree({ repo, store, run }: Flow, tree: string): void {
  const other = holdOn(store, repo.root);
  if (other && other.run !== run.id) throw busy(store, other);
  const hold: Hold = { run: run.id, root: repo.root, checkedOut: repo.currentBranch(), tree };
  store.notes.set(`editing:${repo.root}`, hold);
}

export function releaseWorktree({ repo, store }: Workspace): void {
  store.notes.delete(`editing:${repo.root}`);
}

/** Fixes must not land in the middle of a merge, nor on another branch than the one that they are for. */
export function refuseUnready({ repo, store }: Workspace): void {
  const operation = operationUnderWay(repo);
  if (operation) {
    throw new MusterError(
      `${repo.root} is in the middle of a ${operation}: finish it, or run \`git ${operation} --abort\`, first.`,
    );
  }
  const hold = holdOn(store, repo.root);
  if (hold && hold.checkedOut !== repo.currentBranch()) {
    throw new MusterError(
      `${hold.run} was editing ${hold.checkedOut ?? 'a detached HEAD'}, which is no longer checked out: switch back to finish it, or run \`muster abandon ${hold.run}\`.`,
    );
  }
}

/**
 * The unfinished run to take up, whatever has become of the files: its own agents change them. Nothing where a new
 * run may start. Throws where that would drop a run that has begun to edit.
 */
export function unfinishedEdit<Input>(workspace: Workspace, asked: Asked<Input>): Prepared<Input> | undefined {
  const { repo, store } = workspace;
  const here = holdOn(store, repo.root);
  const run = here ? store.runs.get(here.run) : store.runs.unfinished(asked.workflow, asked.lane);
  if (!run) return undefined;
  const isSameKind = run.workflow === asked.workflow;
  const input = store.runs.effect<Input>(run.id, INPUT)?.value;
  const holds = listWorktrees(repo).flatMap(({ root }) => holdOn(store, root) ?? []);
  const own = holds.filter((hold) => hold.run === run.id);
  const isCurrent = own.length > 0 || run.branch === (repo.currentBranch() ?? 'HEAD');
  if (isSameKind && isCurrent && !asked.fresh && input !== undefined && asked.serves(input)) {
    if (here) refuseUnready(workspace);
    return { lane: run.lane, branch: run.branch, input, resumes: () => true };
  }
  if (own[0] && !(asked.fresh && isSameKind && run.lane === asked.lane)) throw busy(store, own[0]);
  for (const edits of own.map(editsSince).filter((paths) => paths.length > 0)) {
    asked.warn(`${run.id} leaves edits on disk that may be unverified: ${listSome(edits)}. Check them with git diff.`);
  }
  return undefined;
}

function holdOn(store: Store, root: string): Hold | undefined {
  const hold = store.notes.get<Hold>(`editing:${root}`);
  return hold && store.runs.get(hold.run)?.status === 'running' ? hold : undefined;
}

/** What has changed since the run began and is in no commit. */
function editsSince({ root, tree }: Hold): string[] {
  const repo = Repository.open(root);
  const now = workingTree(repo);
  const uncommitted = new Set(pathsBetween(repo, repo.commitOf('HEAD') ?? repo.emptyTree(), now));
  return pathsBetween(repo, tree, now).filter((path) => uncommitted.has(path));
}

function busy(store: Store, hold: Hold): MusterError {
  const edits = editsSince(hold);
  const left = edits.length > 0 ? `, which leaves its unverified edits on disk (${listSome(edits)})` : '';
  const run = store.runs.get(hold.run);
  return new MusterError(
    `${hold.run} is still editing ${hold.root}: finish it with \`${run && resumingCommand(run)}\`, or give it up with \`muster abandon ${hold.run}\`${left}.`,
  );
}
