import type { Workspace } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { CERTAIN_FROM, type Finding } from '../../findings/finding.ts';
import type { Target } from '../../git/target-types.ts';
import { accountOf } from '../../github/account.ts';
import type { GitHub } from '../../github/client.ts';
import { isMarked, marked } from '../../github/markers.ts';
import { getPull, type Pull, pullOfBranch } from '../../github/pulls.ts';
import { repositoryOf } from '../../github/remote.ts';
import { commentsBy, type NewReview, pendingReview, type Written } from '../../github/reviews.ts';
import { listThreads } from '../../github/threads.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import { tally } from '../../report/tally.ts';
import type { StoredReview } from '../../store/reviews.ts';
import { count } from '../../text/count.ts';
import { asItStands, verdictFor } from '../review/standing.ts';
import { commentText, fixedText } from './comment-text.ts';
import { findingMark } from './finding-mark.ts';
import { noteOf, type OwnThread, ownThreads } from './own-threads.ts';
import { PullDiff } from './pull-diff.ts';
import { dismissals } from './resolved-threads.ts';
import type { SummaryFacts } from './summary-text.ts';

/** What the pull request lacks, found by reading it. So a post that broke off needs no record of how far it got. */
export interface PostPlan extends SummaryFacts {
  threads: Map<string, OwnThread[]>;
  dismissed: Map<string, string>;
  /** Findings that have a thread already. */
  threaded: string[];
  /** The findings that `review` comments on. */
  inline: string[];
  review: NewReview | null;
  pending: Written | undefined;
  summary: Written | undefined;
  /** `reply` is null when it was sent before. */
  toResolve: { finding: string; thread: OwnThread; reply: string | null }[];
  /** Fixed findings whose threads stay open until the fix is pushed. */
  unpushed: string[];
}

export function planPost(workspace: Workspace, github: GitHub, stored: StoredReview, number?: number): PostPlan {
  const { repo, store } = workspace;
  const { target, run, files } = stored.result;
  const latest = store.reviews.latestOn(target.branch);
  if (latest && latest.id !== stored.id) {
    const instead = latest.result.run;
    throw new MusterError(
      `The review that stands for ${target.branch} is ${instead}, not ${run}: run \`muster post ${instead}\`.`,
    );
  }
  const pull = pullFor(workspace, github, target, number);
  const diff = new PullDiff(repo, pull, target);
  const paths = [...files.map(({ path }) => path), ...stored.result.alreadyReviewed];
  if (!target.pull && number !== undefined && !paths.some((path) => diff.files.has(path))) {
    throw new MusterError(`#${number} changes none of the files that ${run} reviewed: check the number.`);
  }

  const login = accountOf(github);
  const standing = asItStands(store, stored);
  // Findings that earlier rounds settled are no part of this review, but their threads are still theirs.
  const findings = latest ? store.findings.onBranch(target.branch) : standing.findings;
  const threads = ownThreads(workspace, listThreads(github, pull), login, findings);
  const dismissed = dismissals(workspace, findings, threads);
  const result = without(standing, dismissed);
  const { open } = tally(result);
  const threadsOf = ({ id }: Finding): OwnThread[] => threads.get(id) ?? [];
  const threaded = open.filter((finding) => threadsOf(finding).some(({ retired }) => !retired)).map(({ id }) => id);
  const spots = new Map(open.map((finding) => [finding.id, diff.spotOf(finding)]));

  const fresh = open.flatMap((finding) => {
    const { id, status, confidence } = finding;
    const spot = spots.get(id);
    if (!spot?.place || status !== 'open' || confidence < CERTAIN_FROM || threaded.includes(id)) return [];
    const body = commentText(finding, findingMark(store, finding), spot.exact, threadsOf(finding).length > 0);
    return [{ id, comment: { ...spot.place, body } }];
  });
  const body = marked(
    'review',
    `Muster has ${count(fresh.length, 'new comment')}. Its summary comment has the verdict.`,
  );
  const comments = fresh.map(({ comment }) => comment);

  const due = findings
    .filter(({ status }) => status === 'fixed')
    .flatMap((finding) => threadsOf(finding).map((thread) => ({ finding, thread })))
    .filter(({ thread }) => thread.resolvedBy === null && !noteOf(workspace, thread).resolved);
  const ready = due.filter(({ finding }) => diff.holdsFixOf(finding));
  return {
    result,
    pull,
    holdsReviewed: diff.holdsReviewed,
    spots,
    threads,
    dismissed,
    threaded,
    inline: fresh.map(({ id }) => id),
    review: fresh.length > 0 ? { commit_id: diff.head, event: 'COMMENT', body, comments } : null,
    pending: pendingReview(github, pull, login),
    summary: commentsBy(github, pull, login).find((comment) => isMarked('summary', comment.body)),
    toResolve: ready.map(({ finding, thread }) => ({
      finding: finding.id,
      thread,
      reply: thread.retired ? null : fixedText(finding, diff.head),
    })),
    unpushed: due.filter((item) => !ready.includes(item)).map(({ finding }) => finding.id),
  };
}

function pullFor({ repo }: Workspace, github: GitHub, { pull, branch }: Target, number?: number): Pull {
  if (pull && number !== undefined && number !== pull.number) {
    throw new MusterError(
      `This is a review of #${pull.number}, not of #${number}: leave out --pr, or review #${number}.`,
    );
  }
  if (pull) return getPull(github, pull.repository, pull.number);
  if (number !== undefined) return getPull(github, repositoryOf(repo).repository, number);
  const found = pullOfBranch(github, repo, branch);
  if (found) return found;
  throw new MusterError(
    `${branch} has no open pull request: open one, or name one with \`muster post --pr <number>\`.`,
  );
}

/** The review as it will stand once these findings are dismissed. */
function without(result: ReviewResult, reasons: Map<string, string>): ReviewResult {
  const findings = result.findings.map((finding) =>
    reasons.has(finding.id) ? { ...finding, status: 'dismissed' as const, reason: reasons.get(finding.id) } : finding,
  );
  return { ...result, findings, verdict: verdictFor({ ...result, findings }) };
}
