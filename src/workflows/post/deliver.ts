import type { Workspace } from '../../engine/workflow.ts';
import { type GitHub, GitHubError } from '../../github/client.ts';
import { findingMarkOf, isMarked } from '../../github/markers.ts';
import { discardReview, type NewReview, saveComment, sendReview } from '../../github/reviews.ts';
import { listThreads, replyTo, resolveThread } from '../../github/threads.ts';
import { addToNote } from './own-threads.ts';
import type { PostPlan } from './plan-post.ts';
import { summaryText } from './summary-text.ts';

/** A share of a post. The lists hold ids of findings. */
export interface Parts {
  inline: string[];
  summary: boolean;
  resolved: string[];
}

export interface Delivery {
  posted: Parts;
  notPosted: Parts;
  failures: string[];
  /** Fixed findings whose threads this token may not resolve. No second try would help, so that is no failure. */
  leftOpen: string[];
}

/** The summary's new text, or null if GitHub has just that. */
export function summaryDue(plan: PostPlan, inline: readonly string[]): string | null {
  const body = summaryText(plan, new Set([...plan.threaded, ...inline]));
  return plan.summary?.body?.replaceAll('\r\n', '\n').trim() === body.trim() ? null : body;
}

/** Sends the review, the summary and the resolutions. A refusal of one spares the others; an outage ends the post. */
export function deliver(workspace: Workspace, github: GitHub, plan: PostPlan): Delivery {
  const { pull, review, pending } = plan;
  const failures = new Set<string>();
  let halted = false;
  const attempt = (work: () => void): boolean => {
    if (halted) return false;
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
      failures.add(error.message);
      halted = error.kind === 'rate-limit' || error.kind === 'connection';
      return false;
    }
  };

  const drafting = pending !== undefined && !isMarked('review', pending.body);
  if (drafting && (review || plan.toResolve.length > 0)) {
    failures.add(`You have a pending review on #${pull.number}, and GitHub allows only one: submit or discard it.`);
  }
  if (pending && !drafting) attempt(() => discardReview(github, pull, pending.id));
  const reviewed = review !== null && !drafting && attempt(() => sendOrFind(github, plan, review));
  const inline = reviewed ? plan.inline : [];

  // Findings that got no comment are told in full here, so that a refusal loses none.
  const body = summaryDue(plan, inline);
  const summary = body !== null && attempt(() => saveComment(github, pull, plan.summary?.id ?? null, body));

  const leftOpen: string[] = [];
  const answered = plan.toResolve.filter(
    ({ finding, thread, reply }) =>
      !drafting &&
      attempt(() => {
        // The reply goes first: a resolved thread without it would pass for a person's decision.
        if (reply !== null) replyTo(github, pull, thread.opener, reply);
        if (tryToResolve(github, thread.id)) addToNote(workspace, thread, { resolved: true });
        else leftOpen.push(finding);
      }),
  );
  const unresolved = plan.toResolve.filter((item) => !answered.includes(item)).map(({ finding }) => finding);
  const resolved = answered.map(({ finding }) => finding).filter((finding) => !leftOpen.includes(finding));
  return {
    posted: { inline, summary, resolved },
    notPosted: { inline: reviewed ? [] : plan.inline, summary: body !== null && !summary, resolved: unresolved },
    failures: [...failures],
    leftOpen,
  };
}

/** False for a token that may comment, but not write the repository's contents. */
function tryToResolve(github: GitHub, thread: string): boolean {
  try {
    resolveThread(github, thread);
    return true;
  } catch (error) {
    if (error instanceof GitHubError && error.kind === 'auth') return false;
    throw error;
  }
}

/** After a 422 or a lost connection the review may be there all the same. */
function sendOrFind(github: GitHub, { pull, threads }: PostPlan, review: NewReview): void {
  try {
    sendReview(github, pull, review);
  } catch (error) {
    if (!(error instanceof GitHubError) || (error.kind !== 'rejected' && error.kind !== 'connection')) throw error;
    const earlier = new Set([...threads.values()].flat().map(({ id }) => id));
    const keyOf = (body = ''): string | undefined => findingMarkOf(body)?.key;
    const added = listThreads(github, pull).filter(({ id }) => !earlier.has(id));
    const keys = new Set(added.map(({ comments }) => keyOf(comments[0]?.text)));
    if (!review.comments.every(({ body }) => keys.has(keyOf(body)))) throw error;
  }
}
