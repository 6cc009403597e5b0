import { basename, join } from 'node:path';
import type { Workspace } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import type { Target } from '../../git/target-types.ts';
import { listWorktrees } from '../../git/worktrees.ts';
import { fileSlug } from '../../report/file-slug.ts';
import type { StoredReview } from '../../store/reviews.ts';

/** The names under which this checkout's findings may be stored: its own, then those of pull requests that it holds. */
export function namesOfCheckout({ repo, store }: Workspace, { branch, base, head }: Target): string[] {
  const pulls = store.reviews.branches().filter((name) => {
    const target = /(^|\/)pr-\d+$/.test(name) ? store.reviews.latestOn(name)?.result.target : undefined;
    return target?.pull && repo.isAncestor(target.head, head) && !repo.isAncestor(target.head, base);
  });
  return [...new Set([branch, ...pulls])];
}

export function latestReview({ store }: Workspace, names: readonly string[]): StoredReview | undefined {
  return names.flatMap((name) => store.reviews.latestOn(name) ?? []).sort((a, b) => b.id - a.id)[0];
}

/** The review that `--review` names, by its run or its report's folder. It must be of this checkout. */
export function namedReview(workspace: Workspace, names: readonly string[], named: string): StoredReview {
  const { store } = workspace;
  const reviews = /^r\d+$/.test(named) ? store.reviews.ofRun(named) : inFolders(workspace, names, basename(named));
  const review = reviews.findLast(({ result }) => names.includes(result.target.branch));
  if (review && review.result.depth !== 'checks') return review;
  if (review) throw new MusterError(`${named} ran only the built-in checks, which store no findings: run a review.`);
  if (reviews[0]) {
    const { branch } = reviews[0].result.target;
    throw new MusterError(`${named} reviewed ${branch}, not ${names[0]}: check that out, or give --path its worktree.`);
  }
  throw new MusterError(
    `--review: ${names[0]} has no finished review "${named}". Give a run from \`muster history\`, or a report folder's name, such as 2026-03-14_0930.`,
  );
}

function inFolders({ repo, store }: Workspace, names: readonly string[], stamp: string): StoredReview[] {
  const folders = listWorktrees(repo).flatMap(({ root }) =>
    names.map((name) => join(root, '.muster', 'reviews', fileSlug(name), stamp)),
  );
  return folders.flatMap((folder) => store.reviews.inFolder(folder) ?? []);
}
