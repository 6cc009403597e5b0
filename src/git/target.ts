import { MusterError } from '../errors.ts';
import { isProtected } from './branches.ts';
import { History, type Revision, shortId } from './history.ts';
import { pathLimits } from './path-limits.ts';
import type { Repository } from './repository.ts';
import { indexTree, pinTree, workingTree } from './snapshot.ts';
import type { Target, TargetRequest } from './target-types.ts';

type Change = Omit<Target, 'paths'>;

/** Pins what the user asked to review. An empty change is a valid target. */
export function resolveTarget(repo: Repository, request: TargetRequest, protectedBranches: readonly string[]): Target {
  rejectConflicts(request);
  const change = resolveChange(repo, request, protectedBranches);
  const paths = pathLimits(repo, request.paths ?? [], change.base, change.head);
  return { ...change, paths };
}

function rejectConflicts({ ref, base, staged, unstaged }: TargetRequest): void {
  if (staged && unstaged) {
    throw new MusterError('--staged and --unstaged cannot be combined: give one, or neither to review both.');
  }
  const other = ref !== undefined ? `"${ref}"` : base !== undefined ? '--base' : null;
  if ((staged || unstaged) && other !== null) {
    throw new MusterError(`${staged ? '--staged' : '--unstaged'} cannot be combined with ${other}: give only one.`);
  }
}

function resolveChange(repo: Repository, request: TargetRequest, protectedBranches: readonly string[]): Change {
  const history = new History(repo);
  const { ref, base } = request;
  if (ref === undefined || ref === history.branch) {
    const onTrunk = history.branch !== null && isProtected(repo, history.branch, protectedBranches);
    if (request.staged || request.unstaged) return indexChange(repo, history, Boolean(request.staged), onTrunk);
    // A repository's only branch is its trunk, whatever its name.
    const alone = history.branch !== null && history.branches.every((branch) => branch.name === history.branch);
    const hasNoBase = base === undefined && (onTrunk || alone || history.head === null);
    return hasNoBase
      ? uncommittedWork(repo, history)
      : branchWork(repo, history, history.base(base ?? request.usualBase));
  }

  // Ref names never hold two dots, but a search such as ":/wait..." may.
  const range = ref.startsWith(':/') ? null : /^(.*?)\.{2,3}(.*)$/.exec(ref);
  const tip = history.resolve(range ? range[2] || 'HEAD' : ref);
  if (!range && tip.branch) {
    const against = history.base(base ?? request.usualBase);
    return tip.name === history.branch ? branchWork(repo, history, against) : otherBranch(repo, history, tip, against);
  }
  if (base !== undefined) {
    throw new MusterError(
      range
        ? `--base cannot be combined with the range "${ref}", which names its own base: give only one.`
        : `--base cannot be combined with the commit "${ref}": for all commits up to it, give the range ${base}..${ref}.`,
    );
  }
  return range
    ? commitRange(repo, history, history.resolve(range[1] || 'HEAD'), tip, ref)
    : oneCommit(repo, history, tip);
}

function uncommittedWork(repo: Repository, history: History): Change {
  const base = history.head ?? repo.emptyTree();
  const head = pinOnHead(repo, history, workingTree(repo));
  const here = checkedOut(history);
  return { ...here, kind: 'uncommitted', label: `uncommitted work on ${here.branch}`, base, head, trusted: base };
}

function branchWork(repo: Repository, history: History, against: Revision): Change {
  const here = checkedOut(history);
  const head = pinOnHead(repo, history, workingTree(repo));
  // Taken from the snapshot: during a merge its second parent moves the base past what is being merged in.
  const base = history.mergeBase(against, { name: here.branch, tip: head });
  const label = `${here.branch} against ${against.name}${head === history.head ? '' : ', with uncommitted work'}`;
  return { ...here, kind: 'branch', label, base, head, trusted: against.tip };
}

function indexChange(repo: Repository, history: History, staged: boolean, onTrunk: boolean): Change {
  const here = checkedOut(history);
  const last = history.head ?? repo.emptyTree();
  const trusted = onTrunk ? last : (history.defaultBase?.tip ?? last);
  const tree = indexTree(repo);
  const index = pinOnHead(repo, history, tree);
  const kind = staged ? 'staged' : 'unstaged';
  const shared = { ...here, kind, label: `${kind} changes on ${here.branch}`, trusted } as const;
  if (staged) return { ...shared, base: last, head: index };
  const work = workingTree(repo);
  return { ...shared, base: index, head: work === tree ? index : pinOnHead(repo, history, work) };
}

function otherBranch(repo: Repository, history: History, tip: Revision, against: Revision): Change {
  const base = history.mergeBase(against, tip);
  const label = `${tip.name} against ${against.name}`;
  return { ...committed(repo, history, tip), kind: 'branch', label, base, trusted: against.tip };
}

/** A merge is compared with its first parent: what it brought to its branch. */
function oneCommit(repo: Repository, history: History, commit: Revision): Change {
  const base = history.firstParent(commit.tip) ?? repo.emptyTree();
  const trusted = trustedFor(repo, history.defaultBase, commit) ?? base;
  return { ...committed(repo, history, commit), kind: 'commit', label: `commit ${shortId(commit.tip)}`, base, trusted };
}

/** Two dots mean what they do to `git log`. As in `git diff`, they would show the left side's new work as deleted. */
function commitRange(repo: Repository, history: History, left: Revision, right: Revision, label: string): Change {
  const base = history.mergeBase(left, right);
  const trusted = trustedFor(repo, left.branch ?? history.defaultBase, right) ?? base;
  return { ...committed(repo, history, right), kind: 'range', label, base, trusted };
}

/** The base branch's tip, unless it already holds the change, which would then set the rules of its own review. */
function trustedFor(repo: Repository, base: Revision | null, change: Revision): string | null {
  return base === null || repo.isAncestor(change.tip, base.tip) ? null : base.tip;
}

function checkedOut({ branch, head }: History): Pick<Target, 'branch' | 'commit'> {
  return { branch: branch ?? `commit-${shortId(head ?? '')}`, commit: head };
}

function committed(
  repo: Repository,
  history: History,
  { tip, branch }: Revision,
): Pick<Target, 'branch' | 'head' | 'commit'> {
  const ends = { head: tip, commit: tip };
  if (branch) {
    // origin/x is the user's x at another time, but the x of somebody's fork is not.
    const name = branch.remote === 'origin' ? branch.short : branch.name;
    return { ...ends, branch: name };
  }
  const { head, defaultBase } = history;
  const isOwnWork =
    tip === head ||
    (head !== null && defaultBase !== null && repo.isAncestor(tip, head) && !repo.isAncestor(tip, defaultBase.tip));
  return history.branch !== null && isOwnWork
    ? { ...ends, branch: history.branch }
    : { ...ends, branch: `commit-${shortId(tip)}` };
}

/** The commit that `tree` would become, or HEAD itself if there is nothing to commit. */
function pinOnHead(repo: Repository, history: History, tree: string): string {
  const { head } = history;
  if (head === null) return pinTree(repo, tree, []);
  const merging = history.mergeHeads();
  const clean = merging.length === 0 && tree === repo.treeOf(head);
  return clean ? head : pinTree(repo, tree, [head, ...merging]);
}
