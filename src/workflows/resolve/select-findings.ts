import { loadSettledConfig } from '../../config/load.ts';
import type { Workspace } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { findingById } from '../../findings/decide.ts';
import { awaitsAcceptance, type Finding, isShown, isUnsettled } from '../../findings/finding.ts';
import { isApproved } from '../../findings/verdict.ts';
import { pathLimits } from '../../git/path-limits.ts';
import { pathMatcher } from '../../git/path-matcher.ts';
import { resolveTarget } from '../../git/target.ts';
import type { Target } from '../../git/target-types.ts';
import type { StoredReview } from '../../store/reviews.ts';
import { count, listSome } from '../../text/count.ts';
import { followFindings } from '../review/earlier-findings.ts';
import { followRenamedBranch } from '../review/renamed-branch.ts';
import { asItStands, isIncomplete } from '../review/standing.ts';
import { latestReview, namedReview, namesOfCheckout } from './select-review.ts';

/** What to resolve. With nothing set: the open blocking and should-fix findings of this worktree's branch. */
export interface Selection {
  /** These findings, of any class. */
  ids?: string[];
  review?: string;
  paths?: string[];
  /** The pull request that is checked out here, as GitHub has it. */
  pull?: Target;
}

/** Where a selection's findings are kept, and the code that they are to be placed on. */
export interface Ground {
  target: Target;
  branch: string;
  review?: StoredReview;
}

export interface Chosen {
  findings: Finding[];
  /** What the user should know: what was passed over, or why there is nothing to do. */
  notes: string[];
}

const REVIEW = '/muster:review';

export function groundOf(workspace: Workspace, { ids = [], review: named, pull }: Selection): Ground {
  const { repo, store } = workspace;
  const settled = loadSettledConfig(repo);
  const here = resolveTarget(repo, { usualBase: settled.review.base }, settled.protected_branches);
  followRenamedBranch(workspace, here.branch);
  const names = pull ? [here.branch, pull.branch] : namesOfCheckout(workspace, here);
  const owners = new Set(ids.map((id) => ownerOf(workspace, names, id)));
  if (owners.size > 1) {
    throw new MusterError(`Those findings belong to ${[...owners].join(' and ')}: resolve one's findings at a time.`);
  }
  // A branch that is built on a pull request has findings of its own.
  const own = !pull && store.reviews.latestOn(here.branch) ? [here.branch] : names;
  const review =
    named === undefined
      ? latestReview(workspace, owners.size > 0 ? [...owners] : own)
      : namedReview(workspace, names, named);
  const [branch = review?.result.target.branch ?? here.branch] = owners;
  // Checked out under a protected name, a pull request would otherwise supply its own config.
  const asPull = pull ?? (review?.result.target.pull && here.kind === 'uncommitted' ? review.result.target : undefined);
  return { target: { ...here, trusted: asPull?.trusted ?? here.trusted }, branch, review };
}

export function selectFindings(workspace: Workspace, ground: Ground, selection: Selection): Chosen {
  const { repo, store } = workspace;
  const { target, branch, review } = ground;
  const { ids } = selection;
  const stored = store.findings.onBranch(branch);
  const inReview = selection.review === undefined ? undefined : new Set(review?.result.findings.map(({ id }) => id));
  const candidates = stored.filter(({ id }) => ids?.includes(id) ?? inReview?.has(id) ?? true);
  const wanted = candidates.filter(ids ? canResolve : needsResolving);

  const limits = pathLimits(repo, selection.paths ?? [], target.base, target.head);
  const within = limits.length > 0 ? pathMatcher(limits) : (): boolean => true;
  const followed = followFindings(repo, target, wanted).filter(({ finding }) => within(finding.path));
  const gone = followed.filter(({ code }) => code === 'deleted').map(({ finding }) => finding.id);
  const findings = followed.filter(({ code }) => code !== 'deleted').map(({ finding }) => finding);
  const closed = ids ? candidates.filter((finding) => !canResolve(finding)) : [];
  const outside = wanted.length - followed.length;
  const isPartial = !ids && review && isIncomplete(review.result);
  const notes = [
    closed.length > 0 && `Already settled: ${listSome(closed.map(({ id, status }) => `${id} (${status})`))}.`,
    gone.length > 0 && `The file of ${listSome(gone)} is gone: ${REVIEW} closes such findings.`,
    outside > 0 && `Outside ${listSome(limits)}: ${count(outside, 'finding')}.`,
    isPartial && `Review ${review.result.run} missed part of the change, so there may be more to find.`,
    findings.length === 0 && nothingToDo(workspace, ground, ids || wanted.length > 0 ? undefined : candidates),
  ];
  return { findings, notes: notes.filter((note) => typeof note === 'string') };
}

export function needsResolving(finding: Finding): boolean {
  return finding.status === 'open' && isShown(finding) && ['blocking', 'should-fix'].includes(finding.class);
}

function canResolve(finding: Finding): boolean {
  return isUnsettled(finding) || finding.status === 'deferred';
}

function ownerOf({ store }: Workspace, names: readonly string[], id: string): string {
  const { branch } = findingById(store, id);
  if (names.includes(branch)) return branch;
  throw new MusterError(
    `${id} is a finding on ${branch}, not ${names[0]}: check that out, or give --path its worktree.`,
  );
}

/** `candidates` are given where none of them needs resolving. */
function nothingToDo({ store }: Workspace, { branch, review }: Ground, candidates?: readonly Finding[]): string {
  if (!candidates) return `Nothing to resolve. Next: ${REVIEW} gives the verdict on the code as it is now.`;
  if (!review)
    return `Nothing to resolve: ${branch} has no review yet. Next: run ${REVIEW}, or give --from a file of feedback.`;
  const { run, findings, verdict } = asItStands(store, review);
  const wasOpen = new Set(review.result.findings.filter(needsResolving).map(({ id }) => id));
  const others = candidates.filter((finding) => isShown(finding) && canResolve(finding)).map(({ id }) => id);
  const deferred = candidates.filter(awaitsAcceptance).map(({ id }) => id);
  const isUnreviewed = findings.some(({ id, status }) => wasOpen.has(id) && status === 'fixed');
  return [
    wasOpen.size > 0 && deferred.length === 0
      ? `Nothing to resolve: every blocking and should-fix finding of review ${run} is already resolved.`
      : `Nothing to resolve: review ${run} has no open blocking or should-fix finding.`,
    deferred.length > 0 && `A deferral blocks until you accept it: muster findings accept ${deferred.join(' ')}.`,
    others.length > 0 && `To take the others, name them: /muster:resolve ${others.slice(0, 5).join(' ')}.`,
    isApproved(verdict) && !isUnreviewed
      ? `Next: merge when ready, or run ${REVIEW} if the code has changed since.`
      : `Next: run ${REVIEW} for the verdict.`,
  ]
    .filter(Boolean)
    .join(' ');
}
