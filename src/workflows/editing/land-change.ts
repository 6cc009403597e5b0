import type { Workspace } from '../../engine/workflow.ts';
import type { GateReport } from '../../gates/gate.ts';
import { commitPaths } from '../../git/commit-paths.ts';
import { type CommitWords, commitMessage } from '../../git/commit-style.ts';
import { overlayTree } from '../../git/overlay.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { listSome } from '../../text/count.ts';
import type { Baseline } from './baseline.ts';
import { entangled } from './entangled.ts';
import { pin } from './pinned-code.ts';
import { type Change, putIn, takeOut } from './swap.ts';

const NO_HISTORY = 'the branch has no commit yet';

/** Why a change did not land. With `blocked`, someone else stood in its way, so another try would not help. */
export interface Refusal {
  errors: string[];
  blocked?: boolean;
}

export type Trial = Refusal | { errors?: undefined; gates: GateReport };

export type Landing = Refusal | { errors?: undefined; gates: GateReport; commit?: string; uncommitted?: string };

export interface Delivery {
  /** Unique to this change: the id of the job that made it. */
  key: string;
  change: Change;
  message: CommitWords;
  /** Called with the change off the disk, and the tree that is there. It may leave the change in or out. */
  prove(without: string): Promise<Trial>;
}

interface Progress {
  /** Set once the change is proven, before git is asked to commit it. */
  planned?: { parent: string; gates: GateReport };
  landing?: Landing;
}

/**
 * Proves a change on the files as they are, then commits it, leaves it uncommitted, or undoes it. For an exec step:
 * after a kill it goes on from where it was, so that a commit is neither made twice nor undone on disk.
 */
export async function landChange(workspace: Workspace, baseline: Baseline, delivery: Delivery): Promise<Landing> {
  const { repo, store } = workspace;
  const { change, message } = delivery;
  const key = `landing:${delivery.key}`;
  const end = (landing: Landing, alsoKnown?: string[]): Landing => {
    store.notes.set(key, { landing });
    const kept = landing.errors ? takeOut(repo, change, alsoKnown) : [];
    return kept.length > 0 ? editedMeanwhile(kept) : landing;
  };
  const progress = store.notes.get<Progress>(key) ?? {};
  if (progress.landing) return end(progress.landing);

  let { planned } = progress;
  if (!planned) {
    const moved = leftBranch(workspace, baseline);
    if (moved) return moved;
    const foreign = takeOut(repo, change);
    if (foreign.length > 0) return end(editedMeanwhile(foreign));
    const without = workingTree(repo);
    const proof = await delivery.prove(without);
    if (proof.errors) return end(proof);
    const movedSince = leftBranch(workspace, baseline);
    if (movedSince) return end(movedSince);
    const edited = putIn(repo, change);
    if (edited.length > 0) return end(editedMeanwhile(edited));
    const parent = repo.commitOf('HEAD');
    const uncommitted = baseline.noCommits ?? (parent ? whyNotAlone(workspace, parent, without, change) : NO_HISTORY);
    if (uncommitted || !parent) return end({ gates: proof.gates, uncommitted });
    planned = { parent, gates: proof.gates };
    store.notes.set(key, { planned });
  }
  const made = commitPaths(repo, {
    parent: planned.parent,
    tree: change.after,
    paths: change.files,
    message: commitMessage(repo, { ...message, paths: change.files }),
  });
  // A hook that refuses has often reformatted the files first, which is no edit of the user's.
  return 'commit' in made ? end({ gates: planned.gates, ...made }) : end({ errors: [made.refused] }, [pin(repo)]);
}

/** The gist of a refusal, whose later lines are a command's output. */
export function firstLine({ errors }: Refusal): string {
  const [first = '', second = ''] = errors[0]?.split('\n') ?? [];
  return first.endsWith(':') ? `${first} ${second.trim()}` : first;
}

export function editedMeanwhile(paths: readonly string[]): Refusal {
  const error = `Something else edited ${listSome(paths)} meanwhile. That edit was kept, and may hold part of the unverified change.`;
  return { errors: [error], blocked: true };
}

/** Another branch's files are not this run's to swap. */
export function leftBranch({ repo }: Workspace, { branch }: Baseline): Refusal | undefined {
  if (repo.currentBranch() === branch) return undefined;
  const error = `The worktree has left ${branch ?? 'its detached HEAD'}, so nothing more was verified. Any edit that is still on disk is unverified.`;
  return { errors: [error], blocked: true };
}

/** Why a commit of the change alone would hold someone else's work, or would not be what was proven. */
export function whyNotAlone(workspace: Workspace, head: string, without: string, change: Change): string | undefined {
  const { repo } = workspace;
  const dirty = pathsBetween(repo, head, without);
  const staged = repo.git(['diff-index', '--cached', '--name-only', '--no-renames', '-z', head]).split('\0');
  const mixed = change.files.filter((path) => dirty.includes(path) || staged.includes(path));
  if (mixed.length > 0) return `a commit would take in the uncommitted work in ${listSome(mixed)}`;
  if (dirty.length === 0) return undefined;
  const proven = overlayTree(repo, without, change.after, change.files);
  const needed = entangled(workspace, [head, proven], change.files, dirty);
  return needed.length > 0 ? `they may need the uncommitted work in ${listSome(needed)}` : undefined;
}
