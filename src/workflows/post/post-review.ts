import type { Workspace } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { GitHub, type GitHubOptions } from '../../github/client.ts';
import { isMarked } from '../../github/markers.ts';
import type { NewReview } from '../../github/reviews.ts';
import type { StoredReview } from '../../store/reviews.ts';
import { count, listSome } from '../../text/count.ts';
import { deliver, type Parts, summaryDue } from './deliver.ts';
import { type PostPlan, planPost } from './plan-post.ts';
import { remember } from './resolved-threads.ts';

export interface PostOptions extends GitHubOptions {
  dryRun: boolean;
  /** In place of the reviewed branch's pull request. */
  pull?: number;
}

/** What a post would send, word for word. */
export interface Preview {
  review: NewReview | null;
  summary: { action: 'add' | 'update'; body: string } | null;
  resolve: { finding: string; path: string; reply: string | null }[];
}

export interface PostResult {
  ok: boolean;
  summary: string;
  /** Absent, like all that follows, when the post failed before it could tell what to send. */
  url?: string;
  posted?: Parts;
  notPosted?: Parts;
  /** Findings whose threads a person resolved. */
  dismissed?: string[];
  /** Only in a dry run. */
  preview?: Preview;
}

/** Brings the pull request up to date with a review. It is safe to repeat, and sends only what is missing. */
export function postReview(workspace: Workspace, review: StoredReview, options: PostOptions): PostResult {
  const github = new GitHub(workspace.repo.root, options);
  let plan: PostPlan;
  try {
    plan = planPost(workspace, github, review, options.pull);
  } catch (error) {
    if (!(error instanceof MusterError)) throw error;
    return { ok: false, summary: `Nothing was posted. ${error.message}` };
  }
  if (options.dryRun) return previewOf(plan);

  remember(workspace, review.result.target.branch, plan.threads, plan.dismissed);
  const { posted, notPosted, failures, leftOpen } = deliver(workspace, github, plan);
  const { url } = plan.pull;
  const ok = failures.length === 0;
  const [done, missing] = [describe(posted), describe(notPosted)];
  const again = `muster post ${review.result.run}${options.pull === undefined ? '' : ` --pr ${options.pull}`}`;
  const summary = lines(
    done
      ? `Posted to ${url}: ${done}.`
      : ok
        ? `${url} is up to date: nothing was sent.`
        : `Nothing was posted to ${url}.`,
    missing && `Not posted: ${missing}.`,
    ...failures,
    leftOpen.length > 0 ? `Fixed, but this token may not resolve their threads: ${listSome(leftOpen)}.` : '',
    notPosted.inline.length > 0 && !notPosted.summary ? 'Meanwhile the summary holds those findings in full.' : '',
    ok ? '' : `\`${again}\` sends only what is missing.`,
    ...remarks(plan, 'Dismissed'),
  );
  return { ok, summary, url, posted, notPosted, dismissed: [...plan.dismissed.keys()] };
}

function previewOf(plan: PostPlan): PostResult {
  const { review, inline, toResolve, pending, pull } = plan;
  const body = summaryDue(plan, inline);
  const preview: Preview = {
    review,
    summary: body === null ? null : { action: plan.summary ? 'update' : 'add', body },
    resolve: toResolve.map(({ finding, thread, reply }) => ({ finding, path: thread.path, reply })),
  };
  const due = describe({ inline, summary: body !== null, resolved: toResolve.map(({ finding }) => finding) });
  const obstacle = isMarked('review', pending?.body ?? null)
    ? 'The pending review that a failed post left would be discarded first.'
    : 'Your pending review would hold back comments and replies: submit or discard it first.';
  const summary = lines(
    due ? `Dry run. Would post to ${pull.url}: ${due}.` : `Dry run. ${pull.url} is up to date.`,
    pending ? obstacle : '',
    ...remarks(plan, 'Would be dismissed'),
  );
  return { ok: true, summary, url: pull.url, dismissed: [...plan.dismissed.keys()], preview };
}

function describe({ inline, summary, resolved }: Parts): string {
  return [
    inline.length > 0 && `${count(inline.length, 'inline comment')} (${listSome(inline)})`,
    summary && 'the summary',
    resolved.length > 0 && `the resolution of ${count(resolved.length, 'thread')} (${listSome(resolved)})`,
  ]
    .filter(Boolean)
    .join(', ');
}

function remarks({ dismissed, unpushed, holdsReviewed }: PostPlan, verb: string): string[] {
  return [
    dismissed.size > 0 ? `${verb}, since a person resolved the thread: ${listSome([...dismissed.keys()])}.` : '',
    holdsReviewed
      ? ''
      : 'The reviewed code is not all in the pull request, so only lines that are the same in both get comments.',
    unpushed.length > 0 ? `Left unresolved until the fix is pushed: ${listSome(unpushed)}.` : '',
  ];
}

function lines(...texts: readonly string[]): string {
  return texts.filter((text) => text !== '').join('\n');
}
